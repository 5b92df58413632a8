using MLNet.NesterovTrainers.Benchmarks;

// A child is timed from its start, so it must not load what the sections need.
if (args is [FreshProcess.Verb, ..])
{
    FreshProcess.Serve(args[1..]);
    return 0;
}

return Menu.Run(args);
