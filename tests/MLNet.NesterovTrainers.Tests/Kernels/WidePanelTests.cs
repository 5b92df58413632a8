using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MLNet.NesterovTrainers.Kernels;

namespace MLNet.NesterovTrainers.Tests.Kernels;

/// <summary>
/// Only with 512-bit vectors can a panel end in a single vector. This runs its kernel at that width on any machine,
/// in software if need be.
/// </summary>
public class WidePanelTests
{
    [Theory]
    [InlineData(8)]
    [InlineData(24)]
    public void AnOddNumberOfVectorsMatchesPlainLoops(int length)
    {
        const int Depth = 3;
        const int Height = PanelProduct.Height;
        var random = new Random(1);
        double[] packed = Pinned(Depth * Height, random);
        double[] source = Pinned(Depth * length, random);
        double[] target = Pinned(Height * length, random);
        double Product(int row, int column) =>
            Enumerable.Range(0, Depth).Sum(i => packed[(i * Height) + row] * source[(i * length) + column]);
        double[] expected = [.. target.Select((before, k) => before + Product(k / length, k % length))];

        Type type = typeof(PanelProduct).GetNestedType("Kernel", BindingFlags.NonPublic)!;
        nint[] offsets = GC.AllocateArray<nint>(Depth, pinned: true);
        Columns.Fill(Depth, i => (nint)(i * length)).CopyTo(offsets, 0);
        object[] arguments =
        [
            Address(packed), Address(offsets), Address(source), (nint)Depth,
            Address(target), (nint)length, (nint)length,
        ];
        var kernel = (ISimdKernel)type.GetConstructors().Single().Invoke(arguments);
        kernel.Run<Simd512, Vector512<double>>();
        GC.KeepAlive(packed);
        GC.KeepAlive(offsets);
        GC.KeepAlive(source);
        Assert.Equal(expected, target);
    }

    /// <summary>Small whole numbers, whose sums are exact in any order.</summary>
    private static double[] Pinned(int length, Random random)
    {
        double[] values = GC.AllocateArray<double>(length, pinned: true);
        Columns.Fill(length, _ => (double)random.Next(1, 100)).CopyTo(values, 0);
        return values;
    }

    private static nint Address<T>(T[] pinned) => Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);
}
