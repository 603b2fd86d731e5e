using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Import.Files;
using OperatorMonitor.Core.Features.People;
using OperatorMonitor.Core.Site;

namespace OperatorMonitor.Core.Features.Rosters;

/// <summary>Fills the roster from a file or a pattern. It runs beside a server or without one.</summary>
internal sealed class RosterImporter(OutsideWriter store)
{
    public RosterResult Import(Actor actor, SmallFile file, RosterOptions options) =>
        Run(actor, options, "Imported a roster", (site, codes) =>
            RosterFile.Read(file, options, codes, site.Catalog.Calendar.Zone, site.Now)
        );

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
            return store.Read(actor, site => new RosterPlan(site, draft, options.People).ToPreview());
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
}
