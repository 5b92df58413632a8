using System.Numerics;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Blocks;

/// <summary>The steps that a block takes between two gap evaluations.</summary>
internal interface IBlockRound
{
    /// <summary>Starts from the block's iterate.</summary>
    /// <param name="correlations">u of every column, or nothing while α is zero.</param>
    /// <param name="moving">Marks the problems that the round is for.</param>
    void Load(Buffer<BlockDoubles> correlations, Vector<int> moving);

    /// <summary>Takes one sweep for some of those problems, and estimates the relative gap of each.</summary>
    Vector<float> Step(Vector<int> moving);

    /// <summary>Drops the traces of weights of a problem that has stopped, if F rises by at most some share.</summary>
    void Prune(int place, double allowedShare);

    /// <summary>Writes the weights to the block. The round can go on afterwards.</summary>
    void Store();
}
