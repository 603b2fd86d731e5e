using System.Text.Json;
using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Import;
using OperatorMonitor.Core.Features.People;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Rosters;

/// <summary>Fills the roster from a file or a pattern. It runs beside a server or without one.</summary>
internal sealed class RosterImporter(OutsideWriter store)
{
    public RosterResult Import(Actor actor, SmallFile file, RosterOptions options) =>
        Run(actor, options, "Imported a roster", (site, codes) => Read(file, options, site, codes));

    public RosterResult Fill(Actor actor, RosterPattern pattern, bool dryRun) =>
        Run(actor, new RosterOptions { DryRun = dryRun }, "Filled the roster from a pattern", pattern.ToDraft);

    public static void SaveCodes(SiteChange site, IReadOnlyDictionary<string, string> codes)
    {
        var json = JsonSerializer.Serialize(codes);
        site.Db.Revisions.Add(
            new Revision(RevisionKind.RosterCodes, SiteCatalog.SiteKey, site.Now, site.Actor.Name, json)
        );
    }

    private RosterResult Run(
        Actor actor,
        RosterOptions options,
        string action,
        Func<SiteChange, ShiftCodes, RosterDraft> read
    )
    {
        actor.Require(Role.Supervisor);
        ShiftCodes CodesOf(SiteChange site) =>
            new(site.Catalog.Calendar.Schedule, site.Catalog.RosterCodes, options.Codes);

        // The file is read before the lock is taken, since readings wait for that.
        var draft = store.Read(actor, site => read(site, CodesOf(site)));
        if (options.DryRun)
        {
            return store.Read(actor, site => new RosterPlan(site, draft, options.People).ToResult());
        }

        return store.Write(actor, site =>
        {
            var plan = new RosterPlan(site, draft, options.People);
            RosterStore.Replace(site, plan.Removed, plan.Added);
            if (options.Codes.Count > 0)
            {
                SaveCodes(site, CodesOf(site).Own);
            }

            site.Audit(action);
            return plan.ToResult();
        });
    }

    private static RosterDraft Read(SmallFile file, RosterOptions options, SiteChange site, ShiftCodes codes)
    {
        var draft = new RosterDraft(ZoneOf(options, site));
        if (file.TextWith(DutyCalendar.Mark, options.ForFile, draft.Notes) is { } calendar)
        {
            DutyCalendar.Read(calendar, options, site.Now, draft);
        }
        else
        {
            ReadTable(file, options, codes, draft);
        }

        if (draft.People.Count == 0 && draft.Faults.Count == 0)
        {
            throw new InvalidInputException("", "The file has no duties. Check that it is the roster.");
        }

        return draft;
    }

    private static void ReadTable(SmallFile file, RosterOptions options, ShiftCodes codes, RosterDraft draft)
    {
        var rows = file.Rows(
            options.ForFile,
            head => DutyList.Find(head) is not null || DutyGrid.IsIn(head),
            draft.Notes
        );
        if (DutyList.Find(rows) is { } list)
        {
            list.Read(rows, options, codes, draft);
        }
        else if (DutyGrid.IsIn(rows))
        {
            new DutyGrid(options, codes, draft).Read(rows);
        }
        else
        {
            throw new InvalidInputException(
                "",
                "No heading of a roster was found. Give the columns operator, start and end, or a column of names and one for each day."
            );
        }
    }

    private static DateTimeZone ZoneOf(RosterOptions options, SiteChange site)
    {
        if (string.IsNullOrWhiteSpace(options.Timezone))
        {
            return site.Catalog.Calendar.Zone;
        }

        return Schedule.FindZone(options.Timezone)
            ?? throw new InvalidInputException("timezone", Schedule.NoSuchZone(options.Timezone));
    }
}
