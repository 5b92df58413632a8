namespace MLNet.NesterovTrainers.Tables;

/// <summary>The rows that a fitted FeaturizeTable gives.</summary>
internal interface ITableView
{
    /// <summary>The column of features.</summary>
    string Output { get; }

    /// <summary>The term of each of its slots.</summary>
    IReadOnlyList<Term> Terms { get; }

    /// <summary>The input columns that got no term, such as IDs.</summary>
    IReadOnlyList<string> LeftOut { get; }
}
