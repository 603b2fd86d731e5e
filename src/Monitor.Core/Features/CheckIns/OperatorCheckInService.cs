using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.CheckIns;

/// <summary>
/// What the holder of a check-in link can do. The link alone says who they are, so nothing here can name anyone else.
/// </summary>
internal sealed class OperatorCheckInService(Database database, LiveBoard board, WriterLoop writer)
{
    private const int MostEntriesShown = 20;
    private const int LongestSubmissionId = 64;
    private const int MostEarlyPresses = 100_000;

    // Three minutes hold at most 180 stimuli, and a slow answer takes up the time of others.
    private const int MostStimuli = 180;
    private const int LongestTotalReactionMs = 240_000;

    public async Task<OwnState> StateAsync(string secret)
    {
        await using var db = database.Connect();
        var (link, watched) = await RequireLinkAsync(db, secret);
        var own = db.CheckIns.AsNoTracking().Where(row => row.OperatorId == link.OperatorId);
        var baselineDevices = await own.Where(row => row.InBaseline).Select(row => row.Device).ToListAsync();
        var time = new SiteTime(board.Catalog.Calendar);
        var testsNeeded = TestsNeededByDevice(baselineDevices);
        var newest = await own.OrderByDescending(row => row.Id).Take(MostEntriesShown).ToListAsync();
        var history = newest.ConvertAll(row => EntryOf(row, time));
        return new OwnState(watched.Assignment.Name, Asked: link.AskedAt is not null, testsNeeded, history);
    }

    /// <param name="read">Reads the body. It is called only once the link is known to work.</param>
    public async Task SubmitAsync(string secret, Func<Task<CheckInBody>> read)
    {
        await using var db = database.Connect();
        var (_, watched) = await RequireLinkAsync(db, secret);
        var body = await read();
        if (body is not { Id.Length: > 0 and <= LongestSubmissionId, Rating: >= 1 and <= 9 })
        {
            throw new InvalidInputException("rating", "Choose a rating from 1 to 9.");
        }

        if (body.Test is { } test && !IsPlausible(test))
        {
            throw new InvalidInputException("test", "That is not the result of a 3-minute test. Take it again.");
        }

        await writer.RunAsync(batch => CheckInRecorder.Record(batch, batch.Operators.Require(watched.Id.Text), body));
    }

    private static bool IsPlausible(TestBody test)
    {
        if (test.Device is null || test.ReactionsMs is not { } times)
        {
            return false;
        }

        return test.EarlyPresses is >= 0 and <= MostEarlyPresses
            && times.Count <= MostStimuli
            && times.All(time => time >= 0)
            && times.Sum() <= LongestTotalReactionMs;
    }

    private static OwnEntry EntryOf(CheckInRow row, SiteTime time)
    {
        // In decimal, since a double such as 0.07 times 100 is a little above 7, and would be rounded up to 8.
        var krRoundedUp = (double)(Math.Ceiling((decimal)row.Kr * 100) / 100);
        return new OwnEntry(
            time.DayAndMinutes(row.At),
            krRoundedUp,
            row.Rating,
            row.Device,
            row.Lapses,
            row.FalseStarts,
            row.Basis
        );
    }

    /// <param name="baselineDevices">The device of each test that counts towards a baseline.</param>
    private Dictionary<string, int> TestsNeededByDevice(List<Device?> baselineDevices)
    {
        var baselineTests = board.Catalog.CheckInMapping.BaselineTests;
        Dictionary<string, int> needed = [];
        foreach (var device in Enum.GetValues<Device>())
        {
            var taken = baselineDevices.Count(other => other == device);
            needed.Add(ApiJson.Word(device), Math.Max(0, baselineTests - taken));
        }

        return needed;
    }

    private async Task<(CheckInLinkRow Link, WatchedOperator Holder)> RequireLinkAsync(MonitorDb db, string secret)
    {
        var hash = CredentialStore.Hash(secret);
        var found = await db
            .CheckInLinks.Where(row => row.SecretHash == hash)
            .Join(db.Operators, link => link.OperatorId, owner => owner.Id, (link, owner) => new { link, owner.Key })
            .AsNoTracking()
            .FirstOrDefaultAsync();
        if (found is null || board.ByKey(found.Key) is not { } watched)
        {
            throw new RefusedException(
                Refusal.Forbidden,
                "This link does not work. Open all of it, or ask your supervisor for a new one."
            );
        }

        return (found.link, watched);
    }
}
