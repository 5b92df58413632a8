using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>
/// A stock transformer that multiplies vectors by given matrices. ML.NET has no other way to combine two slots of a
/// vector. It is a projection onto principal components, whose components are replaced after a fit on two rows.
/// </summary>
internal static class LinearMap
{
    /// <param name="environment">The environment.</param>
    /// <param name="maps">
    /// Vectors of at least two Singles, which are mapped in place. A matrix has a row for each slot of its result.
    /// ML.NET loads no more rows than columns.
    /// </param>
    public static ITransformer Create(IHostEnvironment environment, (string Column, float[][] Matrix)[] maps)
    {
        static (string, DataViewType, Array) TwoRows((string Column, float[][] Matrix) map)
        {
            float[] ones = [.. Enumerable.Repeat(1f, map.Matrix[0].Length)];
            return SmallView.VectorColumn(map.Column, NumberDataViewType.Single, ones, ones);
        }

        ITransformer projection = InternalTransformers.FirstComponents(environment, maps.Select(map => map.Column))
            .Fit(new SmallView(Array.ConvertAll(maps, TwoRows)));

        var infos = MLNetInternals.Read<Array>(projection, "_transformInfos");
        Type infoType = infos.GetType().GetElementType()!;
        for (int k = 0; k < maps.Length; k++)
        {
            float[][] matrix = maps[k].Matrix;
            object info =
                MLNetInternals.Construct<object>([typeof(int), typeof(int)], [matrix.Length, matrix[0].Length], infoType);
            MLNetInternals.FindField(infoType, "Eigenvectors").SetValue(info, matrix);
            infos.SetValue(info, k);
        }

        return projection;
    }
}
