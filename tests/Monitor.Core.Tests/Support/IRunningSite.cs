namespace OperatorMonitor.Core.Tests.Support;

/// <summary>A site under test: a <see cref="BareServer"/>, or the whole server with its sockets.</summary>
internal interface IRunningSite : IAsyncDisposable
{
    Uri Url { get; }

    T Get<T>()
        where T : notnull;
}
