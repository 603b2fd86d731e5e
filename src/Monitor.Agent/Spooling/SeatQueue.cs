using System.Text.Json;

namespace OperatorMonitor.Agent.Spooling;

/// <summary>
/// Changes of seat, oldest first, until the server has them. They are kept on disk like the readings, since they say
/// whose those are.
/// </summary>
internal sealed class SeatQueue
{
    private const int MostKept = 1000;

    private readonly string path;
    private readonly string desk;
    private readonly Log log;
    private readonly Lock gate = new();
    private readonly List<string> payloads = [];

    /// <summary>The file's first line names the desk, so that those of another are never sent for this one.</summary>
    public SeatQueue(string folder, string desk, Log log)
    {
        path = Path.Combine(folder, "seats");
        this.desk = desk;
        this.log = log;
        if (File.Exists(path) && File.ReadAllLines(path) is [var owner, .. var kept] && owner == desk)
        {
            payloads.AddRange(kept);
        }
    }

    /// <summary>Null if none waits.</summary>
    public string? Next()
    {
        lock (gate)
        {
            return payloads.FirstOrDefault();
        }
    }

    /// <param name="operatorId">Empty for nobody.</param>
    /// <param name="ts">In Unix milliseconds.</param>
    public void Add(string operatorId, long ts)
    {
        lock (gate)
        {
            payloads.Add(Invariant($$"""{"operator":"{{JsonEncodedText.Encode(operatorId)}}","ts":{{ts}}}"""));
            if (payloads.Count > MostKept)
            {
                log.WriteThrottled("seats", $"More than {MostKept} changes of seat wait, so the oldest is dropped.");
                payloads.RemoveAt(0);
            }

            Save();
        }
    }

    public void MarkDelivered(string payload)
    {
        lock (gate)
        {
            payloads.Remove(payload);
            Save();
        }
    }

    private void Save()
    {
        try
        {
            var draft = $"{path}.new";
            File.WriteAllLines(draft, payloads.Prepend(desk));
            File.Move(draft, path, overwrite: true);
        }
        catch (IOException error)
        {
            log.WriteThrottled(
                "seats",
                $"Cannot write to the spool, so changes of seat wait only in memory: {error.Message}"
            );
        }
    }
}
