using Google.Protobuf;
using MLNet.NesterovTrainers;
using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Export.CSharp;
using MLNet.NesterovTrainers.Export.Onnx;
using MLNet.NesterovTrainers.Export.Sql;

namespace Microsoft.ML;

/// <summary>Writes a <see cref="Scorecard"/> in forms that run without ML.NET.</summary>
public static class ScorecardExportExtensions
{
    /// <summary>
    /// Writes one C# 7.3 file with no dependency. Its static class has a struct Input, and the methods Score,
    /// PredictedLabel and Reasons; and Probability or Probabilities, if the model has them. A model of free text
    /// also has WordReasons, and with many classes Scores.
    /// </summary>
    /// <param name="scorecard">The model.</param>
    /// <param name="className">The name of the class, with a namespace if you want one: "Bank.LoanModel".</param>
    /// <exception cref="ArgumentException">The class cannot have that name.</exception>
    /// <exception cref="NotSupportedException">The model is too large.</exception>
    public static string ToCSharp(this Scorecard scorecard, string className)
    {
        ArgumentNullException.ThrowIfNull(scorecard);
        ArgumentNullException.ThrowIfNull(className);
        return new CSharpFile(scorecard, className).Write();
    }

    /// <summary>
    /// Writes a SELECT that gives each row of a table with its Score and PredictedLabel, and its Probability if the
    /// model has one. With many classes those are of the best class, and each class also gets columns of its own.
    /// </summary>
    /// <param name="scorecard">The model.</param>
    /// <param name="tableName">A table or a view, as the database spells it, without quotes or a schema.</param>
    /// <param name="dialect">The database.</param>
    /// <exception cref="ArgumentException">The database cannot have one of the names, or tell two apart.</exception>
    /// <exception cref="NotSupportedException">The model has free text, or is too large for the database.</exception>
    public static string ToSql(this Scorecard scorecard, string tableName, SqlDialect dialect) =>
        scorecard.ToSql(tableName, dialect, new SqlExportOptions());

    /// <inheritdoc cref="ToSql(Scorecard, string, SqlDialect)"/>
    /// <param name="scorecard">The model.</param>
    /// <param name="tableName">A table or a view, as the database spells it, without quotes or a schema.</param>
    /// <param name="dialect">The database.</param>
    /// <param name="options">The table's schema, the names of its columns, and which of them to keep.</param>
    public static string ToSql(this Scorecard scorecard, string tableName, SqlDialect dialect, SqlExportOptions options)
    {
        ArgumentNullException.ThrowIfNull(scorecard);
        ArgumentException.ThrowIfNullOrEmpty(tableName);
        ArgumentNullException.ThrowIfNull(options);
        Database database = Database.Of(dialect);
        Unsupported.IfText(scorecard, database.Title);
        var table = new SqlTable(scorecard, database, tableName, options);
        return new SqlQuery(scorecard, database, table).Write();
    }

    /// <summary>
    /// Writes an ONNX model with an input for each column that the model uses, and the outputs Score and
    /// PredictedLabel, and Probability if the model has one. Use ONNX Runtime 1.15 or later.
    /// </summary>
    /// <param name="scorecard">The model.</param>
    /// <param name="stream">Where to write it. It stays open.</param>
    /// <exception cref="NotSupportedException">The model has free text.</exception>
    public static void WriteOnnx(this Scorecard scorecard, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(scorecard);
        ArgumentNullException.ThrowIfNull(stream);
        Unsupported.IfText(scorecard, "ONNX");
        new OnnxModel(scorecard).Build().WriteTo(stream);
    }
}
