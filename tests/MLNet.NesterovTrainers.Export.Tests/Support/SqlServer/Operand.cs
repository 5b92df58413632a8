using System.Globalization;
using Microsoft.SqlServer.TransactSql.ScriptDom;
using static Microsoft.SqlServer.TransactSql.ScriptDom.SqlDataTypeOption;

namespace MLNet.NesterovTrainers.Export.Tests.Support.SqlServer;

/// <summary>An expression with its type, and the rules by which SQL Server converts and compares types.</summary>
/// <param name="Type">Its type, which does not depend on the row.</param>
/// <param name="Value">Its value in the current row: null, a long, a double, a string or a DateTimeOffset.</param>
/// <param name="IsBinary">Whether a text has a binary collation. The default one ignores case.</param>
internal sealed record Operand(SqlDataTypeOption Type, Func<object?> Value, bool IsBinary = false)
{
    // Where two types meet, the one that is earlier here is converted to the other.
    private static readonly SqlDataTypeOption[] Precedence =
    [
        SqlDataTypeOption.Char, NChar, NVarChar, Bit, Int, BigInt, Numeric, Real, Float, DateTime2,
        SqlDataTypeOption.DateTimeOffset,
    ];

    public static SqlDataTypeOption CommonType(IEnumerable<Operand> operands) =>
        Precedence[operands.Max(operand => Array.IndexOf(Precedence, operand.Type))];

    /// <summary>The one of some operands that is chosen in each row, in the type that they have in common.</summary>
    public static Operand OneOf(Operand[] operands, Func<int> choose)
    {
        SqlDataTypeOption type = CommonType(operands);
        Operand[] converted = Array.ConvertAll(operands, operand => operand.As(type));
        return new Operand(
            type,
            () => choose() is >= 0 and int chosen ? converted[chosen].Value() : null,
            Array.Exists(operands, operand => operand.IsBinary));
    }

    /// <summary>A function that is NULL where this is.</summary>
    public Operand Then<T>(SqlDataTypeOption type, Func<T, object?> function) =>
        this with { Type = type, Value = () => Value() is { } value ? function((T)value) : null };

    public Operand As(SqlDataTypeOption type) => type == Type ? this : Then<object>(type, value => To(type, value));

    /// <summary>The sign of this minus another; null if either is NULL.</summary>
    public Func<int?> CompareTo(Operand other)
    {
        SqlDataTypeOption type = CommonType([this, other]);
        (Operand left, Operand right) = (As(type), other.As(type));
        StringComparer texts = IsBinary || other.IsBinary ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        return () => (left.Value(), right.Value()) switch
        {
            // Every collation ignores spaces at the end.
            (string a, string b) => texts.Compare(a.TrimEnd(' '), b.TrimEnd(' ')),
            (IComparable a, { } b) => a.CompareTo(b),
            _ => null,
        };
    }

    public Operand Apply(BinaryExpressionType operation, Operand other)
    {
        SqlDataTypeOption type = CommonType([this, other]);
        (Operand left, Operand right) = (As(type), other.As(type));

        // Each step would add digits to the type, and past 38 SQL Server takes them from behind the point.
        Assert.False(type == Numeric, "The query computes in decimals, which SQL Server may round.");
        return new Operand(type, () => (left.Value(), right.Value()) switch
        {
            (string a, string b) when operation == BinaryExpressionType.Add => a + b,
            (long a, long b) => To(type, OfIntegers(a, operation, b)),
            (double a, double b) => OfDoubles(a, operation, b),
            (null, _) or (_, null) => null,
            _ => throw new NotSupportedException($"{type} has no {operation}."),
        });
    }

    private static long OfIntegers(long a, BinaryExpressionType operation, long b) => operation switch
    {
        BinaryExpressionType.Add => checked(a + b),
        BinaryExpressionType.Subtract => checked(a - b),
        BinaryExpressionType.Multiply => checked(a * b),
        BinaryExpressionType.Divide => a / b,
        BinaryExpressionType.Modulo => a % b,
        _ => throw new NotSupportedException($"Integers have no {operation}."),
    };

    private static double? OfDoubles(double a, BinaryExpressionType operation, double b)
    {
        double result = operation switch
        {
            BinaryExpressionType.Add => a + b,
            BinaryExpressionType.Subtract => a - b,
            BinaryExpressionType.Multiply => a * b,
            BinaryExpressionType.Divide => b == 0 ? throw new DivideByZeroException() : a / b,
            _ => throw new NotSupportedException($"A float has no {operation}."),
        };
        if (double.IsFinite(a) && double.IsFinite(b) && !double.IsFinite(result))
        {
            throw new OverflowException();
        }

        // SQL Server cannot store infinity. It is let through here, so that every dialect can score the same rows.
        return double.IsNaN(result) ? null : result;
    }

    private static object To(SqlDataTypeOption type, object value) => (type, value) switch
    {
        (NVarChar, string or long) => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        (Bit, long number) => number == 0 ? 0L : 1L,
        (Int, long number) => (long)checked((int)number),
        (BigInt, long number) => number,
        (BigInt, double number) => checked((long)number),
        (Numeric or Float, long or double) => Convert.ToDouble(value, CultureInfo.InvariantCulture),
        (Real, double number) =>
            Math.Abs(number) > float.MaxValue ? throw new OverflowException() : (double)(float)number,
        (DateTime2, string text) => System.DateTimeOffset.ParseExact(
            text, "yyyyMMdd", CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal),

        // A datetime2 keeps the local time and drops the offset. On the way back it gets the offset 0.
        (DateTime2, System.DateTimeOffset date) => new System.DateTimeOffset(date.DateTime, TimeSpan.Zero),
        (SqlDataTypeOption.DateTimeOffset, System.DateTimeOffset date) => date,
        _ => throw new NotSupportedException($"'{value}' is not converted to {type} here."),
    };
}
