using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// Computes the features of a table with free text, to the same bits as its stock chain. One serves one cursor.
/// </summary>
internal sealed class TextTableValues
{
    private readonly DirectFeatures _table;
    private readonly TableRow _row;
    private readonly FeatureValues? _others;
    private readonly int[] _placesOfTexts;
    private readonly List<int> _slots = [];
    private readonly List<float> _values = [];
    private VBuffer<float> _otherValues;

    public TextTableValues(DirectFeatures table, TableRow row)
    {
        _table = table;
        _row = row;
        _others = table.Others.Length > 0 ? new FeatureValues(table.Others, table.Inputs, row) : null;
        _placesOfTexts = Array.ConvertAll(table.Texts, text => Array.IndexOf(table.Inputs, text.Input));
    }

    [MethodImpl(Jit.Hot)]
    public void Get(ref VBuffer<float> features)
    {
        _slots.Clear();
        _values.Clear();
        ReadOthers();
        for (int k = 0; k < _placesOfTexts.Length; k++)
        {
            ReadOnlySpan<char> text = _row.Texts[_placesOfTexts[k]].Span;
            float divisor = MathF.Sqrt((Letters.Cut(text).Length / 5f) + 1f);
            foreach (WordCount word in _table.Texts[k].Count(text))
            {
                Add(word.Number, (1f + (float)WordTerm.LogOf(word.Count)) / divisor);
            }
        }

        Store(ref features);
    }

    /// <summary>Fetches the row, and adds the features of its other inputs, which come first.</summary>
    private void ReadOthers()
    {
        if (_others is null)
        {
            _row.Read();
            return;
        }

        _others.Get(ref _otherValues);
        ReadOnlySpan<float> values = _otherValues.GetValues();
        ReadOnlySpan<int> slots = _otherValues.GetIndices();
        for (int k = 0; k < values.Length; k++)
        {
            Add(_otherValues.IsDense ? k : slots[k], values[k]);
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Add(int slot, float value)
    {
        float scaled = value * _table.Scales[slot];
        if (scaled != 0)
        {
            _slots.Add(slot);
            _values.Add(scaled);
        }
    }

    /// <summary>The chain's normaliser gives a dense vector from half of its slots on, and a score's last bit follows that.</summary>
    private void Store(ref VBuffer<float> features)
    {
        int width = _table.Scales.Length;
        if (_slots.Count > 0 && _slots.Count >= width / 2)
        {
            VBufferEditor<float> dense = VBufferEditor.Create(ref features, width);
            dense.Values.Clear();
            for (int k = 0; k < _slots.Count; k++)
            {
                dense.Values[_slots[k]] = _values[k];
            }

            features = dense.Commit();
            return;
        }

        VBufferEditor<float> sparse = VBufferEditor.Create(ref features, width, _slots.Count);
        CollectionsMarshal.AsSpan(_slots).CopyTo(sparse.Indices);
        CollectionsMarshal.AsSpan(_values).CopyTo(sparse.Values);
        features = sparse.Commit();
    }
}
