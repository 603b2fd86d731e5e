using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.CheckIns;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.CheckIns;

/// <summary>What the holder of a check-in link can do. The link alone says who they are, so nothing here can name anyone else.</summary>
internal sealed class OperatorCheckInService(Database database, LiveBoard board, WriterLoop writer)
{
    private const int MostPerHour = 30;

    public async Task<OwnState> StateAsync(string secret)
    {
        await using var db = database.Connect();
        var (link, watched) = await FindAsync(db, secret);
        var own = db.CheckIns.AsNoTracking().Where(row => row.OperatorId == link.OperatorId);
        var rested = await own.Where(row => row.InBaseline).Select(row => row.Device).ToListAsync();
        var time = new SiteTime(board.Catalog.Calendar);
        return new OwnState(
            watched.Assignment.Name,
            link.AskedAt is not null,
            Enum.GetValues<Device>()
                .ToDictionary(ApiJson.Word, device =>
                    Math.Max(0, board.Catalog.CheckInMapping.BaselineTests - rested.Count(other => other == device))
                ),
            (await own.OrderByDescending(row => row.Id).Take(20).ToListAsync()).ConvertAll(row => new OwnEntry(
                time.DayAndMinutes(row.At),
                (double)(Math.Ceiling((decimal)row.Kr * 100) / 100),
                row.Rating,
                row.Device,
                row.Lapses,
                row.FalseStarts,
                row.Basis
            ))
        );
    }

    public async Task SubmitAsync(string secret, Func<Task<CheckInBody>> read)
    {
        await using var db = database.Connect();
        var (_, watched) = await FindAsync(db, secret);
        var body = await read();
        if (body is not { Id.Length: > 0 and <= 64, Rating: >= 1 and <= 9 })
        {
            throw new InvalidInputException("rating", "Choose a rating from 1 to 9.");
        }

        // Three minutes hold at most 180 stimuli, and a slow answer takes up the time of others.
        if (
            body.Test is { } given
            && !(
                given is { Device: not null, ReactionsMs: { Count: <= 180 } times, EarlyPresses: >= 0 and <= 100_000 }
                && times.All(time => time >= 0)
                && times.Sum() <= 240_000
            )
        )
        {
            throw new InvalidInputException("test", "That is not the result of a 3-minute test. Take it again.");
        }

        await writer.RunAsync(batch => Record(batch, batch.Operators.Require(watched.Id.Text), body));
    }

    private static void Record(Batch batch, WatchedOperator watched, CheckInBody body)
    {
        var (mapping, own) = (
            batch.Catalog.CheckInMapping,
            batch.Db.CheckIns.Where(row => row.OperatorId == watched.Number)
        );
        var (validity, hourAgo) = (AlarmRule.Seconds(mapping.ValidMinutes * 60), batch.Now.AddHours(-1));
        if (own.Any(row => row.Submission == body.Id))
        {
            return;
        }

        if (own.Count(row => row.At > hourAgo) >= MostPerHour)
        {
            throw new InvalidInputException("", "You have checked in very often. Try again in an hour.");
        }

        var (device, test) = (
            body.Test?.Device,
            body.Test is { } given ? new ReactionTest(given.ReactionsMs!, given.EarlyPresses) : null
        );
        var rested = own.Where(row => row.InBaseline && row.Device == device).Select(row => row.Speed).ToList();
        double? baseline = test is not null && rested.Count >= mapping.BaselineTests ? rested.Average() : null;
        var kr = mapping.ToKr(body.Rating, test, baseline);
        var basis =
            test is null ? Basis.Rating
            : !test.WasAttempted ? Basis.NotAttempted
            : baseline is null ? Basis.NoBaseline
            : Basis.Baseline;

        // A bad test cannot be talked away, or escaped on a device without a baseline. A real new test can replace it.
        var since = batch.Now - validity;
        if (
            basis is Basis.Rating or Basis.NoBaseline
            && own.Where(row => row.At > since && row.Device != null).OrderByDescending(row => row.Id).FirstOrDefault()
                is { } earlier
            && (
                earlier.Basis is Basis.Baseline or Basis.EarlierTest
                || (earlier.Basis == Basis.NotAttempted && test is null)
            )
            && earlier.Kr > kr
        )
        {
            (kr, basis) = (earlier.Kr, Basis.EarlierTest);
        }

        var joinsBaseline = basis == Basis.NoBaseline && CheckInMapping.IsRested(body.Rating, test!);
        batch.Db.Insert(
            new CheckInRow(
                watched.Number,
                body.Id!,
                batch.Now,
                body.Rating,
                device,
                test?.Speed ?? 0,
                test?.Lapses ?? 0,
                test?.FalseStarts ?? 0,
                joinsBaseline,
                basis,
                kr
            )
        );
        batch
            .Db.CheckInLinks.Where(row => row.OperatorId == watched.Number)
            .ExecuteUpdate(set => set.SetProperty(row => row.AskedAt, (DateTime?)null));
        if (
            ReadingAdmission
                .Admit(
                    batch,
                    watched,
                    [new Sample(kr, null, (int)Math.Ceiling(validity.TotalSeconds))],
                    batch.Now,
                    Arrival.CheckIn
                )
                .FirstCause is
            { } cause
        )
        {
            throw new RefusedException(Refusal.Unavailable, cause);
        }
    }

    private async Task<(CheckInLinkRow, WatchedOperator)> FindAsync(MonitorDb db, string secret)
    {
        var hash = CredentialStore.Hash(secret);
        var found = await db
            .CheckInLinks.Where(row => row.SecretHash == hash)
            .Join(db.Operators, link => link.OperatorId, owner => owner.Id, (link, owner) => new { link, owner.Key })
            .AsNoTracking()
            .FirstOrDefaultAsync();
        return found is not null && board.ByKey(found.Key) is { } watched
            ? (found.link, watched)
            : throw new RefusedException(
                Refusal.Forbidden,
                "This link does not work. Open all of it, or ask your supervisor for a new one."
            );
    }
}
