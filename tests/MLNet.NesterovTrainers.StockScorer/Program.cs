using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

// Takes a saved model, a file in ML.NET's binary data format and the name of an output column, and prints that column's numbers.
var ml = new MLContext();
IDataView scored = ml.Model.Load(args[0], out _).Transform(ml.Data.LoadFromBinary(args[1]));
foreach (float value in scored.Schema[args[2]].Type is VectorDataViewType ? scored.GetColumn<float[]>(args[2]).SelectMany(row => row) : scored.GetColumn<float>(args[2]))
{
    Console.WriteLine(value.ToString("R", CultureInfo.InvariantCulture));
}
