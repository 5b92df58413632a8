using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>Reads LIBSVM rows: a label, then index:value pairs in any order.</summary>
internal sealed class LibSvmParser(Tokenizer words, int firstIndex)
{
    public const int MostFeatures = 1 << 28;

    /// <summary>Adds rows to a block until it has enough values, and returns whether the text may have more. A fault is left in the block.</summary>
    public bool Fill(RowBlock block, int enough)
    {
        long linesBefore = words.Line;
        try
        {
            while (block.ValueCount + block.Count < enough)
            {
                if (!words.NextLine())
                {
                    return false;
                }

                if (TryReadLabel(out double label))
                {
                    block.AddRow(label, (int)(words.Line - linesBefore), ReadFeatures(block));
                }
            }

            return true;
        }
        catch (InvalidDataException fault)
        {
            block.Fault = fault;
            return false;
        }
        finally
        {
            block.LineCount = (int)(words.Line - linesBefore);
        }
    }

    private bool TryReadLabel(out double label)
    {
        ReadOnlySpan<byte> word = words.NextWord();
        if (word is [>= (byte)'0' and <= (byte)'9'] or [(byte)'+' or (byte)'-', (byte)'1'])
        {
            label = (word[0] == '-' ? -1 : 1) * (word[^1] - '0');
            return true;
        }

        label = 0;
        return !word.IsEmpty && ((word.Length <= Tokenizer.LongestWord && NumberText.TryParse(word, out label)) ? true : throw LibSvmFaults.BadLabel(word, words.Ahead));
    }

    /// <summary>Writes a row's features after the block's last row, and returns where they end.</summary>
    private int ReadFeatures(RowBlock block)
    {
        int start = block.ValueCount;
        int end = start;
        bool sorted = true;
        while (true)
        {
            end = ReadUsualPairs(block.Indices, block.Values, end, end > start ? block.Indices[end - 1] : -1);
            ReadOnlySpan<byte> word = words.NextWord();
            if (word.IsEmpty)
            {
                break;
            }

            if (word.StartsWith("qid:"u8) && word.Length <= Tokenizer.LongestWord && NumberText.TryParse(word[4..], out _))
            {
                continue;
            }

            if (end == block.Indices.Length)
            {
                // Looking for duplicates first keeps a line of endless repeats from taking memory.
                Sort(block, start, sorted ? start : end);
                block.GrowValues();
            }

            block.Indices[end] = ReadPair(word, out block.Values[end]);
            sorted &= end == start || block.Indices[end] > block.Indices[end - 1];
            end++;
        }

        Sort(block, start, sorted ? start : end);
        return end;
    }

    /// <summary>Takes pairs for as long as they are in order and plainly written, which in most files is always.</summary>
    [MethodImpl(Jit.Kernel)]
    private int ReadUsualPairs(int[] indices, float[] values, int count, long last)
    {
        ReadOnlySpan<byte> text = words.Ahead;
        int at = 0;
        while (count < indices.Length && NumberText.ByteAt(text, at) is ' ' or '\t')
        {
            long index = 0;
            int colon = NumberText.ReadDigits(text, at + 1, ref index);
            index -= firstIndex;
            if (NumberText.ByteAt(text, colon) != ':' || (uint)(colon - at - 2) > 9 || index <= last || index >= MostFeatures)
            {
                break;
            }

            int end = NumberText.ReadUsual(text, colon + 1, out float value);
            if (NumberText.ByteAt(text, end) is not (' ' or '\n' or '\r' or '\t'))
            {
                break;
            }

            indices[count] = (int)index;
            values[count++] = value;
            last = index;
            at = end;
        }

        words.Skip(at);
        return count;
    }

    private int ReadPair(ReadOnlySpan<byte> word, out float value)
    {
        int colon = word.IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        if (colon <= 0 || word[colon] != ':' || word.Length > Tokenizer.LongestWord)
        {
            throw LibSvmFaults.BadPair(word, firstIndex);
        }

        double index = (NumberText.TryParse(word[..colon], out double written) ? written : double.MaxValue) - firstIndex;
        if (index is < 0 or >= MostFeatures)
        {
            throw LibSvmFaults.BadIndex(word[..colon], index < 0);
        }

        ReadOnlySpan<byte> text = word[(colon + 1)..];
        value = (NumberText.TryParse(text, out double number) && float.IsFinite((float)number)) || NumberText.TryParseNonFinite(text, out number)
            ? (float)number
            : throw LibSvmFaults.BadValue(word, text);
        return (int)index;
    }

    private void Sort(RowBlock block, int start, int end)
    {
        if (end > start)
        {
            Array.Sort(block.Indices, block.Values, start, end - start);
        }

        for (int k = start + 1; k < end; k++)
        {
            if (block.Indices[k] == block.Indices[k - 1])
            {
                throw new InvalidDataException($"duplicate index {block.Indices[k] + firstIndex}. Give each feature once in a row: keep one value, or add them up");
            }
        }
    }
}
