using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

// Takes a saved model and a file in ML.NET's binary data format, and prints the score of each row.
var ml = new MLContext();
foreach (float score in ml.Model.Load(args[0], out _).Transform(ml.Data.LoadFromBinary(args[1])).GetColumn<float>("Score"))
{
    Console.WriteLine(score.ToString("R", CultureInfo.InvariantCulture));
}
