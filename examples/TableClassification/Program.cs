using MLNet.NesterovTrainers.Tool;
using TableClassification;

// The reader, the study and the plots are those of the nesterov tool. Its folder Study has what this example does.
return CsvExample.Run(args, GeneratedLoans.AsCsv);
