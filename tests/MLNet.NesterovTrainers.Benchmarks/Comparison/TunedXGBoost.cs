using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>XGBoost from Debian's python3-xgboost, with its depth and its rounds chosen on the training rows.</summary>
internal static class TunedXGBoost
{
    private const string Python = "/usr/bin/python3";

    // It takes a folder with the rows, their width and the number of classes, and prints each test row's answer.
    private const string Script = """
        import sys
        import numpy as np
        import xgboost as xgb

        folder, width, classes = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
        train, test = (np.fromfile(f"{folder}/{name}", np.float32).reshape(-1, 1 + width) for name in ("train", "test"))
        labels = train[:, 0]

        # Where no value is negative, calling zeros missing loses no split, and is far faster on one-hot columns.
        missing = 0 if train.min() >= 0 else np.nan
        def matrix(rows):
            return xgb.DMatrix(rows[:, 1:], label=rows[:, 0], missing=missing, nthread=1)

        settings = {"eta": 0.08, "tree_method": "hist", "nthread": 1, "seed": 1}
        if classes == 2:
            settings.update(objective="binary:logistic", eval_metric="logloss")
        else:
            settings.update(objective="multi:softmax", num_class=classes, eval_metric="mlogloss")

        # Three stratified folds of the training rows. One of them is enough to judge on a large table.
        shuffled = np.random.default_rng(1).permutation(len(labels))
        by_class = shuffled[np.argsort(labels[shuffled], kind="stable")]
        held_out = [np.sort(by_class[k::3]) for k in range(3 if len(labels) < 4000 else 1)]
        pairs = [[matrix(np.delete(train, rows, axis=0)), matrix(train[rows])] for rows in held_out]

        # The least held-out loss within 1,000 rounds. It stops 30 rounds after the last gain.
        def judge(depth):
            fits = [xgb.Booster({**settings, "max_depth": depth}, pair) for pair in pairs]
            best = (np.inf, depth, 0)
            for done in range(1000):
                for fit, (rows, _) in zip(fits, pairs):
                    fit.update(rows, done)
                if done % 10 == 9:
                    loss = sum(float(fit.eval(rows).split(":")[-1]) for fit, (_, rows) in zip(fits, pairs))
                    best = min(best, (loss, depth, done + 1))
                    if done + 1 >= best[2] + 30:
                        break
            return best

        _, depth, rounds = min(judge(depth) for depth in (2, 4, 8))
        model = xgb.train({**settings, "max_depth": depth}, matrix(train), rounds)
        print("\n".join(str(answer) for answer in model.predict(matrix(test))))
        """;

    private const string Probe = "import importlib.util; print(importlib.util.find_spec('xgboost') is not None)";

    public static bool IsInstalled => File.Exists(Python) && Command.Run(Python, "-c", Probe).Trim() == "True";

    /// <summary>
    /// For each test row, the probability of the positive class; or of many classes, the key it picks.
    /// </summary>
    public static float[] Predict(IDataView train, IDataView test)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            Write(train, Path.Combine(folder.FullName, "train"));
            Write(test, Path.Combine(folder.FullName, "test"));
            int width = ((VectorDataViewType)train.Schema["Features"].Type).Size;
            ulong classes = (train.Schema["Label"].Type as KeyDataViewType)?.Count ?? 2;
            string[] answers = Command.Run(Python, "-c", Script, folder.FullName, $"{width}", $"{classes}")
                .Split('\n', StringSplitOptions.RemoveEmptyEntries);
            int firstKey = classes == 2 ? 0 : 1;
            return Array.ConvertAll(answers, answer => firstKey + float.Parse(answer, CultureInfo.InvariantCulture));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Writes each row's class, from 0, and then its features, all as Singles.</summary>
    private static void Write(IDataView view, string path)
    {
        IEnumerable<float> labels = view.Schema["Label"].Type is KeyDataViewType
            ? view.GetColumn<uint>("Label").Select(key => key - 1f)
            : view.GetColumn<bool>("Label").Select(label => label ? 1f : 0f);
        using var writer = new BinaryWriter(File.Create(path));
        foreach ((float label, float[] features) in labels.Zip(view.GetColumn<float[]>("Features")))
        {
            writer.Write(label);
            Array.ForEach(features, writer.Write);
        }
    }
}
