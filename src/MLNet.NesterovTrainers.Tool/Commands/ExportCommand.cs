using System.CommandLine;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>nesterov export: writes a model as code or as a graph, and says how that expects its inputs.</summary>
internal sealed class ExportCommand(Terminal terminal)
{
    private readonly Argument<string> _model = Arguments.Model();

    private readonly Option<ExportFormat?> _format =
        Arguments.Choice<ExportFormat>("--format", "The form to write. SQL and ONNX cannot hold free text.");

    private readonly Option<string> _output = Arguments.Valued<string>(
        "--output",
        "FILE",
        "By default, code goes to the standard output, and the others beside the model, as .onnx or .zip.");

    private readonly Option<string> _name = Arguments.Valued<string>(
        "--name", "NAME", "The C# class, by default Model. Or the table that the SQL scores, by default data.");

    public Command ToCommand()
    {
        _format.Required = true;
        return Arguments.Command(
            "export",
            "Write a model as C#, SQL, ONNX or an ML.NET pipeline.",
            "nesterov export model.json --format postgresql --name customers --output churn.sql",
            [_model],
            [_format, _output, _name],
            Run);
    }

    private void Run(ParseResult arguments)
    {
        string modelPath = arguments.GetRequiredValue(_model);
        ExportFormat format = arguments.GetRequiredValue(_format).GetValueOrDefault();
        Model model = ModelFile.Open(modelPath);
        string? output = arguments.GetValue(_output) ?? format switch
        {
            ExportFormat.Onnx => Path.ChangeExtension(modelPath, "onnx"),
            ExportFormat.MLNet => Path.ChangeExtension(modelPath, "zip"),
            _ => null,
        };
        OutputFile.Check([output], modelPath);
        RequireNoFreeText(model, format);

        string name = arguments.GetValue(_name) ?? (format == ExportFormat.CSharp ? "Model" : "data");
        byte[] bytes = Exporter.BytesOf(model.Card, format, name);
        if (output is null)
        {
            terminal.Output.Write(bytes);
        }
        else
        {
            OutputFile.Write(output, stream => stream.Write(bytes));
            terminal.Text.WriteLine($"Wrote {output}");
        }

        terminal.Warn(InputGuide.Of(model, format));
    }

    /// <summary>The library refuses it too, but its remedies are for programmers.</summary>
    private static void RequireNoFreeText(Model model, ExportFormat format)
    {
        ScorecardFactor? word =
            model.Card.Terms.SelectMany(term => term.Factors).FirstOrDefault(FactorFormula.IsOfWords);
        if (word is not null && format is not (ExportFormat.CSharp or ExportFormat.MLNet))
        {
            string column = Excerpt.Quoted(model.Card.Inputs[word.InputIndex].Name);
            throw new NotSupportedException(
                $"SQL and ONNX cannot read the words of column {column}. "
                + "Give --format csharp or --format mlnet, or train with that column in --ignore.");
        }
    }
}
