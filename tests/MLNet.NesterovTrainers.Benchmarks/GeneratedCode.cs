using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using Microsoft.ML;

namespace MLNet.NesterovTrainers.Benchmarks;

/// <summary>Compiles a card's exported C#, as a user's release build would.</summary>
internal static class GeneratedCode
{
    /// <param name="card">Its class is called Model.</param>
    /// <param name="userCode">A static class User that calls it.</param>
    /// <param name="method">The method of that class to give back.</param>
    public static T Compile<T>(Scorecard card, string userCode, string method)
        where T : Delegate
    {
        // The code for a text uses LINQ, whose types refer to System.Runtime.
        Assembly[] libraries = [typeof(object).Assembly, typeof(Enumerable).Assembly, Assembly.Load("System.Runtime")];
        var compilation = CSharpCompilation.Create(
            "Generated",
            [CSharpSyntaxTree.ParseText(card.ToCSharp("Model")), CSharpSyntaxTree.ParseText(userCode)],
            libraries.Select(library => MetadataReference.CreateFromFile(library.Location)),
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release));
        using var image = new MemoryStream();
        EmitResult result = compilation.Emit(image);
        if (!result.Success)
        {
            throw new InvalidOperationException(string.Join('\n', result.Diagnostics));
        }

        return Assembly.Load(image.ToArray()).GetType("User")!.GetMethod(method)!.CreateDelegate<T>();
    }
}
