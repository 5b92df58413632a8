using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace MLNet.NesterovTrainers.Export.Tests.Support;

/// <summary>Runs the model of WriteOnnx on ONNX Runtime.</summary>
internal static class OnnxRunner
{
    public static byte[] Bytes(Scorecard card)
    {
        using var stream = new MemoryStream();
        card.WriteOnnx(stream);
        return stream.ToArray();
    }

    public static InferenceSession Open(Scorecard card)
    {
        using var options = new SessionOptions { IntraOpNumThreads = 1 };
        return new InferenceSession(Bytes(card), options);
    }

    public static Prediction[] Predict(Scorecard card, Rows rows)
    {
        using InferenceSession session = Open(card);
        Assert.Equal(rows.Columns.Length, session.InputNames.Count);
        NamedOnnxValue[] inputs =
            [.. session.InputNames.Zip(rows.Columns, (name, column) => Input(name, column, rows))];
        using IDisposableReadOnlyCollection<DisposableNamedOnnxValue> outputs = session.Run(inputs);

        // A model without inputs gives one row, which holds for all.
        T[] Output<T>(string name, int row)
        {
            Tensor<T>? tensor = outputs.SingleOrDefault(output => output.Name == name)?.AsTensor<T>();
            int at = inputs.Length == 0 ? 0 : row;
            return tensor is null ? [] : [.. Enumerable.Range(0, tensor.Dimensions[1]).Select(k => tensor[at, k])];
        }

        double[] Numbers(string name, int row) => Array.ConvertAll(Output<float>(name, row), number => (double)number);

        string Label(int row) => card.Classes.Count == 0
            ? Output<bool>("PredictedLabel", row)[0].ToString()
            : Output<string>("PredictedLabel", row)[0];

        Prediction Of(int row) => new(Numbers("Score", row), Label(row), Numbers("Probability", row));
        return [.. Enumerable.Range(0, rows.Count).Select(Of)];
    }

    private static NamedOnnxValue Input(string name, ScorecardInput column, Rows rows)
    {
        object[] values =
        [
            .. Enumerable.Range(0, rows.Count)
                .Select(row => rows.Whole(column, row))
                .SelectMany(value => value is Array vector ? vector.Cast<object>() : [value])
                .Select(value => value switch
                {
                    DateTime date => date.Ticks,
                    DateTimeOffset date => date.UtcTicks,
                    TimeSpan span => span.Ticks,
                    _ => value,
                }),
        ];
        Func<string, object[], int, NamedOnnxValue> create = Tensor<object>;
        return (NamedOnnxValue)create.Method.GetGenericMethodDefinition()
            .MakeGenericMethod(values[0].GetType())
            .Invoke(null, [name, values, rows.Count])!;
    }

    private static NamedOnnxValue Tensor<T>(string name, object[] values, int rows) =>
        NamedOnnxValue.CreateFromTensor(
            name, new DenseTensor<T>(values.Cast<T>().ToArray(), [rows, values.Length / rows]));
}
