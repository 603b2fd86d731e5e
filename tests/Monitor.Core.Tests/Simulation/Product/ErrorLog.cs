using Microsoft.Extensions.Logging;

namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>Keeps the first error that the server logs. Its callers hear only that there was an internal error.</summary>
internal sealed class ErrorLog
{
    private readonly TaskCompletionSource<Exception> first = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task<Exception> First => first.Task;

    internal sealed class Logger<T>(ErrorLog errors) : ILogger<T>
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Error;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        )
        {
            if (IsEnabled(logLevel))
            {
                errors.first.TrySetResult(exception ?? new InvalidOperationException(formatter(state, exception)));
            }
        }
    }
}
