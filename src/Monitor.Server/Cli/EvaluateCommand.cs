using System.CommandLine;
using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Models;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Cli;

internal static class EvaluateCommand
{
    private sealed record Row(double Kr, double Pt, double Pd);

    public static Command Create()
    {
        var model = new Option<string>("--model")
        {
            Description = "A built-in or stored model's id, or a model file.",
            HelpName = "ID|FILE",
            DefaultValueFactory = _ => SiteCatalog.DefaultModelId,
        };
        var kr = new Option<string?>("--kr")
        {
            Description = "From 0 (fresh) to 1 (critically degraded). Without it, the table from 0 to 1.",
            HelpName = "K_R",
        };
        var json = new Option<bool>("--json") { Description = "Print JSON, at full precision." };
        var command = new Command("evaluate", "Compute Pt and Pd from K_R.") { model, kr, json };
        command.SetAction(
            async (parsed, _) =>
            {
                double? only =
                    parsed.GetValue(kr) is not { } text ? null
                    : ReadingPayload.TryParseNumber(text, out var value) && value is >= 0 and <= 1 ? value
                    : throw new UsageException($"--kr must be a number from 0 to 1, not '{Excerpt.Of(text)}'.");
                var loaded = await LoadAsync(parsed.GetRequiredValue(model), parsed);
                var rows = (only is { } one ? [one] : Enumerable.Range(0, 11).Select(step => step / 10.0))
                    .Select(at => Evaluate(loaded, at))
                    .ToList();
                Console.WriteLine(
                    parsed.GetValue(json)
                        ? JsonSerializer.Serialize<object>(only is null ? rows : rows[0], ApiJson.Options)
                        : Table(rows)
                );
            }
        );
        return command;
    }

    private static Row Evaluate(PerformanceModel model, double kr)
    {
        var (pt, pd) = model.Evaluate(kr);
        return new Row(kr, pt, pd);
    }

    private static string Table(List<Row> rows) =>
        string.Join(
            '\n',
            rows.Select(row => Invariant($"{row.Kr, -7:0.00####}  {Down(row.Pt):0.000000}  {Down(row.Pd):0.000000}"))
                .Prepend("K_R      Pt        Pd")
        );

    /// <summary>A probability is never rounded up to certainty.</summary>
    private static double Down(double probability) => Math.Floor(probability * 1e6) / 1e6;

    private static async Task<PerformanceModel> LoadAsync(string model, ParseResult parsed)
    {
        if (File.Exists(model))
        {
            await using var file = File.OpenRead(model);
            return new PerformanceModel(ModelJson.Read(await ApiJson.ReadTextAsync(file), defaultId: "model"));
        }

        // Looking up a model must not leave a data folder behind.
        var known = BuiltInModels.All.ToDictionary(activity => activity.Id, activity => new PerformanceModel(activity));
        if (
            await OpmonCli.DatabaseUrlAsync(parsed) is not null
            || (Directory.Exists(OpmonCli.DataPath(parsed)) && File.Exists(OpmonCli.Folder(parsed).DatabaseFile))
        )
        {
            using var database = await OpmonCli.OpenDatabaseAsync(parsed);
            await using var db = database.Connect();
            foreach (var (id, stored) in SiteCatalog.Load(db).Models)
            {
                known[id] = stored.Value;
            }
        }

        return known.GetValueOrDefault(model.ToLowerInvariant())
            ?? throw new RefusedException(
                Refusal.NotFound,
                $"'{model}' is neither a file nor a model. The models are: {string.Join(", ", known.Keys)}."
            );
    }
}
