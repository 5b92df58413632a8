using Microsoft.ML;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>
/// A default path and a default search on one thread, beside the logistic ones of Debian's r-cran-glmnet over as wide a
/// range of λ, or a narrower one.
/// </summary>
internal static class GlmnetComparison
{
    private const string Program = "Rscript";

    // It takes a LIBSVM file and the ratio of the last λ to the first, and prints the median times of a path and of a
    // search, without reading.
    private const string Script = """
        suppressMessages(library(glmnet))
        arguments <- commandArgs(TRUE)
        words <- strsplit(chartr(":", " ", readLines(arguments[1])), " ", fixed = TRUE)
        pairs <- matrix(as.numeric(unlist(lapply(words, `[`, -1))), nrow = 2)
        x <- sparseMatrix(i = rep(seq_along(words), (lengths(words) - 1) / 2), j = pairs[1, ], x = pairs[2, ])
        y <- factor(sapply(words, `[`, 1))
        run <- function(fit, ...) fit(
            x,
            y,
            family = "binomial",
            standardize = FALSE,
            nlambda = 20,
            lambda.min.ratio = as.numeric(arguments[2]),
            ...)
        time <- function(work) 1000 * median(replicate(3, system.time(work())[["elapsed"]]))
        cat(time(function() run(glmnet)), time(function() run(cv.glmnet, nfolds = 5)))
        """;

    public static void Run()
    {
        if (!Command.IsInstalled(Program))
        {
            Console.WriteLine("Not run, for lack of the r-cran-glmnet package: glmnet.");
            return;
        }

        Table.Start(
            "A path of 20 points and a search on 5 folds, on one thread. A ratio is glmnet's time over ours",
            "set", "our loss", "our path", "glmnet", "ratio", "our search", "cv.glmnet", "ratio");
        IEnumerable<BenchmarkProblem> problems = BenchmarkProblem.Of("a9a", "reuters", "movie_polarity");
        foreach (BenchmarkProblem problem in problems.Where(problem => problem.L1 == 0))
        {
            IDataView view = problem.View;
            NesterovSrsgTrainer trainer = new MLContext(1).BinaryClassification.Trainers.NesterovSrsg(
                new NesterovSrsgTrainer.Options { NumberOfThreads = 1 });
            IReadOnlyList<RegularizationPathPoint> path = trainer.FitPath(view);
            var searching = new NesterovSrsgTrainer.Options
            {
                NumberOfThreads = 1,
                RegularizationSearch = RegularizationSearch.BestScore,
            };
            double[] ours = Clock.Compare(_ => trainer.FitPath(view), _ => Trainers.Fit(view, searching));

            using var file = new LibSvmCopy(problem.Data);
            File.WriteAllText(file.ModelPath, Script);

            // Below its own default for wide data, a hundredth, glmnet takes minutes on text and may not converge.
            double range = Math.Max(0.01, path[^1].Report.L1Regularization / path[0].Report.L1Regularization);
            double[] theirs = Array.ConvertAll(
                Command.Run(Program, file.ModelPath, file.Path, $"{range}").Split(' '), double.Parse);
            Table.Row(
                problem.Set,
                path[^1].Report.Loss,
                ours[0],
                theirs[0],
                Table.Ratio(theirs[0] / ours[0]),
                ours[1],
                theirs[1],
                Table.Ratio(theirs[1] / ours[1]));
        }
    }
}
