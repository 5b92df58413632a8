using Microsoft.Extensions.Logging;
using Microsoft.ML.Runtime;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Sends the messages of one fit to MLContext.Log and to the user's logger, one at a time, and each warning once.</summary>
internal sealed class TrainingLog(IHost host, ILogger? logger) : IDisposable
{
    private readonly IChannel _channel = host.Start("Training");
    private readonly HashSet<string> _warnings = [];
    private string _prefix = "";

    public void Detail(FormattableString message) => Send(_channel.Trace, LogLevel.Debug, message);

    public void Info(FormattableString message) => Send(_channel.Info, LogLevel.Information, message);

    public void Warning(FormattableString message) => Send(_channel.Warning, LogLevel.Warning, message);

    /// <summary>The same log, with a subject before each message.</summary>
    public TrainingLog About(string subject)
    {
        var copy = (TrainingLog)MemberwiseClone();
        copy._prefix = $"{subject}: ";
        return copy;
    }

    public void Dispose() => _channel.Dispose();

    private void Send(Action<MessageSensitivity, string> toChannel, LogLevel level, FormattableString message)
    {
        string text = _prefix + FormattableString.Invariant(message);
        lock (_warnings)
        {
            if (level == LogLevel.Warning && !_warnings.Add(text))
            {
                return;
            }

            toChannel(MessageSensitivity.Unknown, text);
            if (logger?.IsEnabled(level) == true)
            {
                logger.Log(level, default, text, null, static (state, _) => state);
            }
        }
    }
}
