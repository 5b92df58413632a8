using Microsoft.Extensions.Logging;
using Microsoft.ML.Runtime;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Sends the messages of one fit to MLContext.Log and to the user's logger, one at a time, and each warning once.</summary>
internal sealed class TrainingLog(IHost host, ILogger? logger) : IDisposable
{
    private readonly IChannel _channel = host.Start("Training");
    private readonly HashSet<string> _warnings = [];

    public void Detail(FormattableString message) => Send(_channel.Trace, LogLevel.Debug, message);

    public void Info(FormattableString message) => Send(_channel.Info, LogLevel.Information, message);

    public void Warning(FormattableString message) => Send(_channel.Warning, LogLevel.Warning, message);

    public void Dispose() => _channel.Dispose();

    private void Send(Action<MessageSensitivity, string> toChannel, LogLevel level, FormattableString message)
    {
        string text = FormattableString.Invariant(message);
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
