using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>
/// A stock transformer that multiplies a vector by a given matrix. ML.NET has no other way to combine two slots of a
/// vector. It is a projection onto principal components, whose components are replaced after a fit on two rows.
/// </summary>
internal static class LinearMap
{
    /// <param name="catalog">The transforms.</param>
    /// <param name="column">A vector of at least two Singles, which is mapped in place.</param>
    /// <param name="matrix">A row for each slot of the result. ML.NET loads no more rows than columns.</param>
    public static ITransformer Create(TransformsCatalog catalog, string column, float[][] matrix)
    {
        int width = matrix[0].Length;
        float[] ones = [.. Enumerable.Repeat(1f, width)];
        var rows = new SmallView(SmallView.VectorColumn(column, NumberDataViewType.Single, ones, ones));
        ITransformer projection = catalog
            .ProjectToPrincipalComponents(column, rank: 1, overSampling: 0, ensureZeroMean: false, seed: 1)
            .Fit(rows);

        var infos = (Array)MLNetInternals.FindField(projection.GetType(), "_transformInfos").GetValue(projection)!;
        Type infoType = infos.GetType().GetElementType()!;
        object info = MLNetInternals.Construct<object>([typeof(int), typeof(int)], [matrix.Length, width], infoType);
        MLNetInternals.FindField(infoType, "Eigenvectors").SetValue(info, matrix);
        infos.SetValue(info, 0);
        return projection;
    }
}
