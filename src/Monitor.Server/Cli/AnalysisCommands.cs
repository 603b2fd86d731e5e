using System.CommandLine;
using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Analysis;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Cli;

/// <summary><c>opmon heart</c>, <c>response</c> and <c>training</c>.</summary>
internal static class AnalysisCommands
{
    private static readonly Option<bool> Json = new("--json") { Description = "Print JSON, at full precision." };

    // The flag that sets each field, where its name is not the field's own.
    private static readonly Dictionary<string, string> Flags = new()
    {
        ["number"] = "condition",
        ["strength"] = "condition",
        ["low"] = "rate-low",
        ["high"] = "rate-high",
        ["admissibleHep"] = "admissible",
        ["rate"] = "test",
        ["duration"] = "test",
    };

    public static Command Heart()
    {
        var task = new Option<string>("--task") { Description = "The task type: A to H, or M.", Required = true };
        var conditions = Pairs(
            "--condition",
            "NUMBER=STRENGTH",
            "A condition from 1 to 38, and how strongly it applies, from 0 to 1."
        );
        var weights = Pairs("--weight", "NUMBER=WEIGHT", "Overrides a condition's weight.");
        var (hours, admissible) = (
            Number("--hours", "Time on task."),
            Number("--admissible", "An admissible HEP, to find the longest time on task.")
        );
        Option<double?>[] rates =
        [
            Number("--reference-hours", "When the nominal probability holds."),
            Number("--rate-low", "The least errors per hour."),
            Number("--rate-high", "The most errors per hour."),
        ];
        var command = new Command("heart", "The human error probability (HEP) of a task, by HEART.")
        {
            task,
            conditions,
            weights,
            hours,
            rates[0],
            rates[1],
            rates[2],
            admissible,
            Json,
        };
        command.SetAction(parsed =>
        {
            var given = rates.Select(parsed.GetValue).OfType<double>().ToList();
            var needsRates = parsed.GetValue(hours) is not null || parsed.GetValue(admissible) is not null;
            if (given.Count != (needsRates ? 3 : 0))
            {
                throw new UsageException(
                    "Give --hours (or --admissible), --reference-hours, --rate-low and --rate-high together."
                );
            }

            var listed = Read(parsed, conditions, 2)
                .ConvertAll(pair => new HeartCondition { Number = Whole(pair[0]), Strength = pair[1] });
            foreach (var pair in Read(parsed, weights, 2))
            {
                (
                    listed.Find(condition => condition.Number == pair[0])
                    ?? throw new UsageException(
                        Invariant($"--weight names condition {pair[0]}, which no --condition does.")
                    )
                ).Weight = pair[1];
            }

            var step = new HeartStep
            {
                Task = parsed.GetRequiredValue(task),
                Conditions = listed,
                Rates = given is [var at, var low, var high]
                    ? new()
                    {
                        ReferenceHours = at,
                        Low = low,
                        High = high,
                    }
                    : null,
            };
            var assessment = new HeartAssessment
            {
                Steps = [step],
                Hours = parsed.GetValue(hours),
                AdmissibleHep = parsed.GetValue(admissible),
            };
            Print(parsed, assessment, assessment.Solve, result =>
                [
                    $"HEP {result.Hep:G5}{(result.Capped ? " (capped at 1)" : "")}",
                    result.HepLow is null
                        ? null
                        : (FormattableString)$"After {assessment.Hours} h: {result.HepLow:G5} to {result.HepHigh:G5}",
                    assessment.AdmissibleHep is null
                        ? null
                        : (FormattableString)
                            $"Longest time on task: {(result.LongestHours is { } longest ? Invariant($"{Math.Floor(longest * 100) / 100} h") : "no limit")}",
                    .. result.Contributions.Select(part =>
                        (FormattableString)
                            $"  × {part.Factor, -6:G4} {part.Condition}. {part.Description} (HEP without it: {part.HepWithout:G5})"
                    ),
                ]
            );
        });
        return command;
    }

    public static Command Response()
    {
        var preset = new Option<string?>("--preset") { Description = "An experience level." }.AcceptOnlyFromAmong([
            .. ResponseAssessment.Presets,
        ]);
        var moves = Pairs(
            "--move",
            "FROM:TO=SECONDS",
            "Your own transition between the states 1 to 9, in place of a preset."
        );
        var seconds = Number("--seconds", "The deadline. Default: 60.");
        var withReturn = new Option<bool>("--with-return") { Description = "Add the way back from 9 to 1." };
        var command = new Command("response", "The chance of having acted by a deadline, by experience.")
        {
            preset,
            moves,
            seconds,
            withReturn,
            Json,
        };
        command.SetAction(parsed =>
        {
            var own = Read(parsed, moves, 3)
                .ConvertAll(move => new ResponseTransition
                {
                    From = Whole(move[0]),
                    To = Whole(move[1]),
                    Seconds = move[2],
                });
            var assessment = new ResponseAssessment
            {
                Preset = parsed.GetValue(preset),
                Transitions = own.Count > 0 ? own : null,
                Seconds = parsed.GetValue(seconds) ?? 60,
                WithReturn = parsed.GetValue(withReturn),
            };
            Print(parsed, assessment, assessment.Solve, result =>
                [
                    $"Mean time {result.MeanSeconds:0.0} s; 95 % have acted by {result.Percentile95Seconds:0.0} s. At {assessment.Seconds} s:",
                    .. result.States.Select(
                        (probability, index) =>
                            (FormattableString)
                                $"  {index + 1} {ResponseAssessment.StateNames[index], -17} {Math.Floor(probability * 1e4) / 1e4:0.0000}"
                    ),
                ]
            );
        });
        return command;
    }

    public static Command Training()
    {
        var correct = new Option<int>("--correct") { Description = "Correct actions in the exam.", Required = true };
        var of = new Option<int>("--of") { Description = "All actions in the exam.", Required = true };
        var (target, confidence) = (
            Number("--target", "The readiness to reach. Default: 0.99."),
            Number("--confidence", "Plan from the lower limit at this confidence, such as 0.9.")
        );
        var tests = Pairs("--test", "RATE=DURATION", "A test that finds defects, for the chance that one escapes.");
        var command = new Command("training", "Readiness from an exam, and the training cycles that a target needs.")
        {
            correct,
            of,
            target,
            confidence,
            tests,
            Json,
        };
        command.SetAction(parsed =>
        {
            var assessment = new TrainingAssessment
            {
                Exams = [new() { Correct = parsed.GetValue(correct), Of = parsed.GetValue(of) }],
                Target = parsed.GetValue(target) ?? 0.99,
                Confidence = parsed.GetValue(confidence),
                Tests = Read(parsed, tests, 2)
                    .ConvertAll(test => new DefectTest { Rate = test[0], Duration = test[1] }),
            };
            Print(parsed, assessment, assessment.Solve, result =>
                [
                    $"Readiness {result.Readiness:0.######}, lower limit {result.LowerLimit:0.######}",
                    result.Cycles is null
                        ? null
                        : (FormattableString)
                            $"Cycles to reach {assessment.Target}: {result.CyclesExact:0.00}, so plan {result.Cycles}",
                    result.Escape is not { } escape
                        ? null
                        : (FormattableString)
                            $"A defect escapes with {escape.ByTests:G4}, or {escape.Total:G4} with personnel risk. Cycles to make that negligible: {escape.Cycles?.ToString(null, null) ?? "never"}",
                    .. result.Notes.Select(note => (FormattableString)$"{note}"),
                ]
            );
        });
        return command;
    }

    private static Option<double?> Number(string name, string description) =>
        new(name) { Description = description, HelpName = "NUMBER" };

    private static Option<string[]> Pairs(string name, string form, string description) =>
        new(name)
        {
            Description = $"{description} May be repeated.",
            HelpName = form,
            AllowMultipleArgumentsPerToken = true,
        };

    private static int Whole(double number) => double.IsInteger(number) && Math.Abs(number) < 1e6 ? (int)number : 0;

    private static List<double[]> Read(ParseResult parsed, Option<string[]> option, int parts) =>
        [
            .. (parsed.GetValue(option) ?? []).Select(text =>
                text.Split('=', ':')
                    .Select(part => ReadingPayload.TryParseNumber(part, out var number) ? number : double.NaN)
                    .ToArray()
                    is var numbers
                && numbers.Length == parts
                && !numbers.Any(double.IsNaN)
                    ? numbers
                    : throw new UsageException($"{option.Name} takes {option.HelpName}, not '{Excerpt.Of(text)}'.")
            ),
        ];

    private static void Print<TResult>(
        ParseResult parsed,
        Assessment assessment,
        Func<TResult> solve,
        Func<TResult, FormattableString?[]> lines
    )
    {
        if (
            assessment.Validate().Select(problem => $"--{FlagOf(problem.Path)}: {problem.Message}").ToList()
            is [_, ..] faults
        )
        {
            throw new UsageException(string.Join('\n', faults));
        }

        var result = solve();
        Console.WriteLine(
            parsed.GetValue(Json)
                ? JsonSerializer.Serialize(result, ApiJson.Options)
                : string.Join('\n', lines(result).OfType<FormattableString>().Select(Invariant))
        );
    }

    private static string FlagOf(string path) =>
        path.StartsWith("transitions", StringComparison.Ordinal) ? "move"
        : path.Split('.')[^1] is var field && Flags.TryGetValue(field, out var flag) ? flag
        : JsonNamingPolicy.KebabCaseLower.ConvertName(path.Split('.')[^1]);
}
