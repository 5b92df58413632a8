namespace MLNet.NesterovTrainers.Tables;

/// <summary>The rows that a fitted FeaturizeTable gives.</summary>
internal interface ITableView
{
    /// <summary>The input columns that got no term, such as IDs.</summary>
    IReadOnlyList<string> LeftOut { get; }
}
