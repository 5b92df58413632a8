using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace MLNet.NesterovTrainers.Export.Tests.Support;

/// <summary>Reads a query with Microsoft's parser for SQL Server 2016.</summary>
internal static class TransactSql
{
    public static IList<TSqlParserToken> Parse(string query) => Select(query).ScriptTokenStream;

    /// <summary>The tree of a text, which must be one SELECT with no error.</summary>
    public static SelectStatement Select(string query)
    {
        var parser = new TSql130Parser(initialQuotedIdentifiers: true);
        var script = (TSqlScript)parser.Parse(new StringReader(query), out IList<ParseError> errors);
        Assert.Empty(errors.Select(error => $"Line {error.Line}: {error.Message}"));
        return Assert.IsType<SelectStatement>(Assert.Single(Assert.Single(script.Batches).Statements));
    }

    /// <summary>The texts that the parser finds, with each sum of literals and NCHAR(code) put together.</summary>
    public static List<string> Texts(IEnumerable<TSqlParserToken> allTokens)
    {
        TSqlParserToken[] tokens = [.. allTokens.Where(token => token.TokenType != TSqlTokenType.WhiteSpace)];
        List<string> texts = [];
        for (int k = 1; k < tokens.Length; k++)
        {
            string? piece = tokens[k] switch
            {
                { TokenType: TSqlTokenType.UnicodeStringLiteral, Text: var text } => text[2..^1].Replace("''", "'"),
                { Text: "NCHAR" } => $"{(char)int.Parse(tokens[k + 2].Text, provider: null)}",
                _ => null,
            };
            if (piece is not null && tokens[k - 1].TokenType == TSqlTokenType.Plus)
            {
                texts[^1] += piece;
            }
            else if (piece is not null)
            {
                texts.Add(piece);
            }
        }

        return texts;
    }
}
