using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Data;

/// <summary>
/// Lets only a few long reads run at once. A PostgreSQL pool has 30 connections, and the writer, the outbox and
/// signing in must always get one.
/// </summary>
internal sealed class LongQueries : IDisposable
{
    public const int MostAtOnce = 3;
    public const int MostWaiting = 30;

    /// <summary>How many connections one query may read on.</summary>
    public const int MostThreads = 4;

    private const int MostDownloads = 4;

    private readonly Lane queries = new(MostAtOnce);

    /// <summary>Apart from the rest, since a slow client keeps its turn for as long as it likes.</summary>
    private readonly Lane downloads = new(MostDownloads);

    /// <summary>Waits for a turn, which ends when it is disposed.</summary>
    public Task<IDisposable> EnterAsync(CancellationToken cancellation) => queries.EnterAsync(cancellation);

    public Task<IDisposable> EnterDownloadAsync(CancellationToken cancellation) => downloads.EnterAsync(cancellation);

    public void Dispose()
    {
        queries.Dispose();
        downloads.Dispose();
    }

    private sealed class Lane(int width) : IDisposable
    {
        private readonly SemaphoreSlim turns = new(width);
        private int waiting;

        public async Task<IDisposable> EnterAsync(CancellationToken cancellation)
        {
            var place = Interlocked.Increment(ref waiting);
            try
            {
                if (place > MostWaiting)
                {
                    throw new RefusedException(
                        Refusal.Unavailable,
                        "Many reports and downloads are being worked out just now. Try again in a minute."
                    );
                }

                await turns.WaitAsync(cancellation);
                return new Turn(turns);
            }
            finally
            {
                Interlocked.Decrement(ref waiting);
            }
        }

        public void Dispose() => turns.Dispose();
    }

    private sealed class Turn(SemaphoreSlim turns) : IDisposable
    {
        public void Dispose() => turns.Release();
    }
}
