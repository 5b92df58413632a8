using Microsoft.ML;

namespace PaperExperiments;

/// <summary>One of the paper's data sets, as found in a folder. <paramref name="Position"/> is its place, from 0, in each group of four figures.</summary>
internal sealed record PaperSet(string Name, int Position, float L1, Func<MLContext, IDataView> Open)
{
    /// <summary>Finds the sets that a folder has, and says which it lacks.</summary>
    public static List<PaperSet> Find(string folder, Action<string> note)
    {
        string? Locate(params string[] names) =>
            names.SelectMany(name => new[] { name, $"{name}.gz", $"{name}.txt" }).Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists);

        List<PaperSet> sets = [];
        bool AddLibSvm(string name, int position, float l1, params string[] files)
        {
            string? path = Locate(files);
            if (path is null)
            {
                note($"{name} was not run: the folder has no {string.Join(" or ", files)}, plain or .gz.");
                return false;
            }

            sets.Add(new PaperSet(name, position, l1, ml => ml.Data.LoadFromLibSvmFile(path)));
            return true;
        }

        AddLibSvm("A9A", 0, 0.02f, "a9a");
        if (!AddLibSvm("RCV1", 1, 0.002f, "rcv1_train.binary") && AddLibSvm("rcv1.sample", 1, 0.002f, "rcv1.sample"))
        {
            note("rcv1.sample stands in for it, and is not the paper's set.");
        }

        if (Locate("sido0_train.data") is { } data && Locate("sido0_train.targets") is { } targets)
        {
            sets.Add(new PaperSet("SIDO", 2, 0.05f, ml => SidoReader.Read(ml, data, targets)));
        }
        else
        {
            note("SIDO was not run: the folder has no sido0_train.data and sido0_train.targets.");
        }

        AddLibSvm("COVTYPE", 3, 0.01f, "covtype.libsvm.binary.scale", "covtype.scale");
        return sets;
    }
}
