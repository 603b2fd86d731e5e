using System.CommandLine;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Import;
using OperatorMonitor.Core.Features.Rosters;

namespace OperatorMonitor.Server.Cli;

internal static class RosterCommand
{
    private static readonly Option<string> Timezone = new("--timezone")
    {
        Description = "The IANA zone of times that name none. Default: the site's.",
        HelpName = "ZONE",
    };

    private static readonly Option<string> DateOrder = new Option<string>("--date-order")
    {
        Description = "For dates such as 03/04/2027.",
    }.AcceptOnlyFromAmong("dmy", "mdy");

    private static readonly Option<string> Month = new("--month")
    {
        Description = "For a grid whose days are bare numbers under no title.",
        HelpName = "2027-03",
    };

    private static readonly Option<string> Operator = new("--operator")
    {
        Description = "Whose duties they are, as in one person's own calendar.",
        HelpName = "ID",
    };

    private static readonly Option<string[]> Code = new("--code")
    {
        Description = "What a code stands for, like F0=Day, X=7-15 or AL=off. It is remembered.",
        HelpName = "CODE=SHIFT",
    };

    private static readonly Option<string[]> Person = new("--person")
    {
        Description = "Who is meant by a name in the file.",
        HelpName = "NAME=ID",
    };

    public static Command Create()
    {
        var import = TableImport.Create(
            "Import a roster: a list, a grid or iCalendar. It replaces the days and people that it covers."
        );
        Option[] own = [Timezone, DateOrder, Month, Operator, Code, Person];
        Array.ForEach(own, import.Options.Add);
        import.SetAction((parsed, _) => ImportAsync(parsed));
        return new Command("roster", "Who works when.") { import };
    }

    private static async Task<int> ImportAsync(ParseResult parsed)
    {
        var options = new RosterOptions
        {
            Timezone = parsed.GetValue(Timezone),
            DateOrder = ApiJson.ParseWord<DateOrder>("", parsed.GetValue(DateOrder)),
            Encoding = parsed.GetValue(TableImport.Encoding),
            Sheet = parsed.GetValue(TableImport.Sheet),
            Month = parsed.GetValue(Month),
            Operator = parsed.GetValue(Operator),
            Codes = RosterOptions.ParseAnswers(Code.Name, parsed.GetValue(Code)),
            People = RosterOptions.ParseAnswers(Person.Name, parsed.GetValue(Person)),
            DryRun = parsed.GetValue(TableImport.DryRun),
        };
        var result = await TableImport.RunAsync(parsed, (store, file) =>
            new RosterImporter(store).Import(Actor.CommandLine, file, options)
        );
        return TableImport.Report(parsed, result, result.Summary(options.DryRun), result.Notes, result.BadRows);
    }
}
