using System.Reflection;
using System.Text;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace MLNet.NesterovTrainers.Export.Tests.Support;

/// <summary>The file of ToCSharp, compiled as C# 7.3 for .NET Standard 2.0, with no warning of any level.</summary>
internal sealed class CompiledModel
{
    private static readonly CSharpParseOptions Language = new(LanguageVersion.CSharp7_3, DocumentationMode.Diagnose);

    private static readonly CSharpCompilationOptions Options = new(
        OutputKind.DynamicallyLinkedLibrary,
        optimizationLevel: OptimizationLevel.Release,
        checkOverflow: true,
        warningLevel: 9999);

    private readonly Scorecard _card;
    private readonly Type _class;

    /// <param name="card">The model.</param>
    /// <param name="className">The class to make.</param>
    /// <param name="userCode">A second file.</param>
    /// <param name="forNet8">Whether to compile it for .NET 8 instead, as an ASP.NET project would.</param>
    public CompiledModel(Scorecard card, string className = "Model", string userCode = "", bool forNet8 = false)
    {
        _card = card;

        // A file on disk has been through UTF-8.
        string file = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(card.ToCSharp(className)));
        CSharpParseOptions language = forNet8 ? Language.WithPreprocessorSymbols("NET5_0_OR_GREATER") : Language;
        SyntaxTree[] trees =
            [CSharpSyntaxTree.ParseText(file, language), CSharpSyntaxTree.ParseText(userCode, language)];
        IEnumerable<MetadataReference> framework =
            forNet8 ? ReferenceAssemblies.Net80 : ReferenceAssemblies.NetStandard20;
        using var image = new MemoryStream();
        EmitResult result = CSharpCompilation.Create("Generated", trees, framework, Options).Emit(image);
        Assert.Empty(result.Diagnostics);

        Assembly = Assembly.Load(image.ToArray());
        _class = Assembly.GetType(className, throwOnError: true)!;
        Fields = [.. InputType.GetFields().OrderBy(field => field.MetadataToken)];
    }

    public Assembly Assembly { get; }

    /// <summary>In the order of the card's columns.</summary>
    public FieldInfo[] Fields { get; }

    public Type InputType => _class.GetNestedType("Input")!;

    public object Input(Rows rows, int row)
    {
        object input = Activator.CreateInstance(InputType)!;
        Assert.Equal(rows.Columns.Length, Fields.Length);
        foreach ((FieldInfo field, ScorecardInput column) in Fields.Zip(rows.Columns))
        {
            field.SetValue(input, rows.Whole(column, row));
        }

        return input;
    }

    public Prediction[] Predict(Rows rows) =>
        [.. Enumerable.Range(0, rows.Count).Select(row => Predict(Input(rows, row)))];

    public ScorecardReason[] Reasons(object input) => CallForReasons("Reasons", input);

    public ScorecardReason[] CallForReasons(string name, params object[] arguments)
    {
        static T Field<T>(object reason, string name) => (T)reason.GetType().GetField(name)!.GetValue(reason)!;
        return
        [
            .. Call<Array>(name, arguments)
                .Cast<object>()
                .Select(reason =>
                    new ScorecardReason(Field<string>(reason, "Name"), Field<double>(reason, "Contribution"))),
        ];
    }

    /// <summary>Calls the private method Run of a class in the second file.</summary>
    public object? RunUser(string className, params object[] arguments) =>
        Assembly.GetType(className)!.GetMethod("Run", BindingFlags.NonPublic | BindingFlags.Static)!.Invoke(
            null, arguments);

    public T Call<T>(string name, params object[] arguments)
    {
        MethodInfo method =
            _class.GetMethods().Single(each => each.Name == name && each.GetParameters().Length == arguments.Length);
        return (T)method.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null)!;
    }

    private Prediction Predict(object input)
    {
        if (_card.Classes.Count == 0)
        {
            double[] probability = _class.GetMethod("Probability") is null ? [] : [Call<double>("Probability", input)];
            return new([Call<double>("Score", input)], Call<bool>("PredictedLabel", input).ToString(), probability);
        }

        double[] probabilities = [];
        if (_class.GetMethod("Probabilities") is not null)
        {
            probabilities = new double[_card.Classes.Count];
            Call<object>("Probabilities", input, probabilities);
        }

        double[] scores = [.. _card.Classes.Select((_, index) => Call<double>("Score", input, index))];
        return new(scores, Call<string?>("PredictedLabel", input), probabilities);
    }
}
