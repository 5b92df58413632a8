namespace MLNet.NesterovTrainers;

/// <summary>The database that a query is written for.</summary>
public enum SqlDialect
{
    /// <summary>SQLite. Probabilities need its math functions, which it has since version 3.35.</summary>
    Sqlite,

    /// <summary>PostgreSQL 14 or later.</summary>
    PostgreSql,

    /// <summary>SQL Server 2016 or later.</summary>
    SqlServer,
}
