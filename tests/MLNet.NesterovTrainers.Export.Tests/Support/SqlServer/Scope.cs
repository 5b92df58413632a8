using System.Globalization;
using Microsoft.SqlServer.TransactSql.ScriptDom;
using static Microsoft.SqlServer.TransactSql.ScriptDom.SqlDataTypeOption;

namespace MLNet.NesterovTrainers.Export.Tests.Support.SqlServer;

/// <summary>Gives parsed expressions their meaning among some columns. It throws on what it does not know.</summary>
/// <param name="server">Runs the subqueries.</param>
/// <param name="columns">The columns in sight. Those of the innermost query come last.</param>
internal sealed class Scope(SimulatedSqlServer server, Column[] columns)
{
    public Operand Scalar(ScalarExpression expression)
    {
        Operand operand = expression switch
        {
            Literal literal => Constant(literal),
            ColumnReferenceExpression reference => Find(reference),
            ParenthesisExpression inner => Scalar(inner.Expression),
            UnaryExpression { UnaryExpressionType: UnaryExpressionType.Negative } negative => Negated(negative),
            BinaryExpression binary => Scalar(binary.FirstExpression)
                .Apply(binary.BinaryExpressionType, Scalar(binary.SecondExpression)),
            CastCall { DataType: SqlDataTypeReference type } cast => Scalar(cast.Parameter).As(type.SqlDataTypeOption),
            IIfCall call => Case([Condition(call.Predicate)], [call.ThenExpression, call.ElseExpression]),
            SearchedCaseExpression search => Case(
                [.. search.WhenClauses.Select(clause => Condition(clause.WhenExpression))],
                [.. search.WhenClauses.Select(clause => clause.ThenExpression), search.ElseExpression]),
            SimpleCaseExpression simple => Case(
                [.. simple.WhenClauses.Select(clause => Equal(simple.InputExpression, clause.WhenExpression))],
                [.. simple.WhenClauses.Select(clause => clause.ThenExpression), simple.ElseExpression]),
            NullIfExpression call => NullIf(Scalar(call.FirstExpression), Scalar(call.SecondExpression)),
            CoalesceExpression call => Coalesce([.. call.Expressions.Select(Scalar)]),
            FunctionCall call => Function(call),
            ScalarSubquery subquery => server.Query(subquery.QueryExpression, columns).AsScalar(),
            _ => throw new NotSupportedException(expression.GetType().Name),
        };
        return expression is PrimaryExpression { Collation.Value: string collation }
            ? operand with { IsBinary = collation.EndsWith("_BIN2", StringComparison.Ordinal) }
            : operand;
    }

    /// <summary>Null is SQL's "unknown", which the operators of bool? treat as SQL does.</summary>
    public Func<bool?> Condition(BooleanExpression expression) => expression switch
    {
        BooleanParenthesisExpression inner => Condition(inner.Expression),
        BooleanNotExpression not => Not(Condition(not.Expression)),
        BooleanBinaryExpression { BinaryExpressionType: BooleanBinaryExpressionType.And } both =>
            All(Condition(both.FirstExpression), Condition(both.SecondExpression)),
        BooleanBinaryExpression either => Any([Condition(either.FirstExpression), Condition(either.SecondExpression)]),
        BooleanComparisonExpression test => Compare(test.FirstExpression, test.ComparisonType, test.SecondExpression),
        BooleanTernaryExpression { TernaryExpressionType: BooleanTernaryExpressionType.Between } test => All(
            Compare(test.FirstExpression, BooleanComparisonType.GreaterThanOrEqualTo, test.SecondExpression),
            Compare(test.FirstExpression, BooleanComparisonType.LessThanOrEqualTo, test.ThirdExpression)),
        InPredicate { NotDefined: false } test => Any([.. test.Values.Select(value => Equal(test.Expression, value))]),
        BooleanIsNullExpression test => IsNull(Scalar(test.Expression), test.IsNot),
        _ => throw new NotSupportedException(expression.GetType().Name),
    };

    private static Operand Constant(Literal literal)
    {
        static Operand Of(SqlDataTypeOption type, object value) => new(type, () => value);
        if (literal is StringLiteral)
        {
            return Of(NVarChar, literal.Value);
        }

        // Only a literal with an exponent is a float. One that is too small for a normal float is read as 0.
        double number = double.Parse(literal.Value, CultureInfo.InvariantCulture);
        return literal switch
        {
            RealLiteral => Of(Float, double.IsSubnormal(number) ? 0 : number),
            IntegerLiteral when number <= int.MaxValue => Of(Int, (long)number),
            _ => Of(Numeric, number),
        };
    }

    private static Operand NullIf(Operand operand, Operand other)
    {
        Func<int?> sign = operand.CompareTo(other);
        return operand with { Value = () => sign() == 0 ? null : operand.Value() };
    }

    private static Operand Coalesce(Operand[] operands) =>
        Operand.OneOf(operands, () => Array.FindIndex(operands, operand => operand.Value() is not null));

    private static Func<bool?> IsNull(Operand operand, bool isNot) => () => (operand.Value() is null) != isNot;

    private static Func<bool?> Not(Func<bool?> condition) => () => !condition();

    private static Func<bool?> All(Func<bool?> first, Func<bool?> second) => () => first() & second();

    private static Func<bool?> Any(Func<bool?>[] conditions) =>
        () => conditions.Aggregate((bool?)false, (any, condition) => any | condition());

    private static double Exp(double power) => Math.Exp(power) is var result && double.IsFinite(result)
        ? result
        : throw new OverflowException();

    private Operand Negated(UnaryExpression negative)
    {
        Operand operand = Scalar(negative.Expression);
        return operand.Then<object>(operand.Type, value => value is long integer ? (object)-integer : -(double)value);
    }

    private Operand Find(ColumnReferenceExpression reference)
    {
        string[] parts = [.. reference.MultiPartIdentifier.Identifiers.Select(identifier => identifier.Value)];
        bool IsMeant(Column column) => column.Name == parts[^1] && (parts.Length == 1 || column.Table == parts[0]);
        return columns.Last(IsMeant).Operand;
    }

    /// <summary>There is one result for each condition, and then that of ELSE, which may be null.</summary>
    private Operand Case(Func<bool?>[] conditions, ScalarExpression?[] results)
    {
        int otherwise = results[^1] is null ? -1 : conditions.Length;
        return Operand.OneOf(
            [.. results.OfType<ScalarExpression>().Select(Scalar)],
            () => Array.FindIndex(conditions, holds => holds() == true) is >= 0 and int first ? first : otherwise);
    }

    private Func<bool?> Equal(ScalarExpression left, ScalarExpression right) =>
        Compare(left, BooleanComparisonType.Equals, right);

    private Func<bool?> Compare(ScalarExpression left, BooleanComparisonType comparison, ScalarExpression right)
    {
        Func<int?> signOf = Scalar(left).CompareTo(Scalar(right));
        return () => signOf() is not int sign ? null : comparison switch
        {
            BooleanComparisonType.Equals => sign == 0,
            BooleanComparisonType.LessThan => sign < 0,
            BooleanComparisonType.LessThanOrEqualTo => sign <= 0,
            BooleanComparisonType.GreaterThan => sign > 0,
            BooleanComparisonType.GreaterThanOrEqualTo => sign >= 0,
            _ => throw new NotSupportedException($"{comparison}"),
        };
    }

    private Operand Function(FunctionCall call)
    {
        string name = call.FunctionName.Value;
        if (name == "DATEDIFF_BIG")
        {
            Assert.Equal("microsecond", call.ScriptTokenStream[call.Parameters[0].FirstTokenIndex].Text);
            Operand Microseconds(int place) => Scalar(call.Parameters[place])
                .Then<System.DateTimeOffset>(BigInt, date => date.UtcTicks / TimeSpan.TicksPerMicrosecond);
            return Microseconds(2).Apply(BinaryExpressionType.Subtract, Microseconds(1));
        }

        return (name, call.Parameters.Select(Scalar).ToArray()) switch
        {
            ("ABS", [{ Type: Float } x]) => x.Then<double>(Float, value => Math.Abs(value)),
            ("EXP", [var x]) => x.As(Float).Then<double>(Float, value => Exp(value)),
            ("FLOOR", [{ Type: Float } x]) => x.Then<double>(Float, value => Math.Floor(value)),
            ("ROUND", [{ Type: Float } x, var digits]) when digits.Value() is 0L =>
                x.Then<double>(Float, value => Math.Round(value, MidpointRounding.AwayFromZero)),
            ("ISNULL", [var x, var otherwise]) => Coalesce([x, otherwise.As(x.Type)]),
            ("NCHAR", [var code]) => code.Then<long>(NVarChar, value => $"{(char)value}"),
            ("RTRIM", [{ Type: NVarChar } text]) => text.Then<string>(NVarChar, value => value.TrimEnd(' ')),
            ("OBJECT_ID", [var table]) => table.Then<string>(Int, value => server.ObjectId(value)),
            ("TYPE_NAME", [var id]) => id.Then<long>(NVarChar, value => $"{(SqlDataTypeOption)value}"),
            ("CONCAT", [var a, var b]) => new Operand(NVarChar, () => $"{a.Value()}{b.Value()}"),
            ("SWITCHOFFSET", [var date, var offset]) when offset.Value() is 0L =>
                date.Then<System.DateTimeOffset>(SqlDataTypeOption.DateTimeOffset, value => value.ToUniversalTime()),
            _ => throw new NotSupportedException(name),
        };
    }
}
