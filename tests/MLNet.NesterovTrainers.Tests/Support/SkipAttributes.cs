namespace MLNet.NesterovTrainers.Tests.Support;

/// <summary>A theory on the real data sets, skipped where they are absent.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class RealDataTheoryAttribute : TheoryAttribute
{
    public RealDataTheoryAttribute() => Skip = SharedData.IsPresent ? null : "The real data sets are not in ../shared/data or NESTEROV_DATA.";
}

/// <summary>A test that needs /proc or /dev/full.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs Linux.";
}
