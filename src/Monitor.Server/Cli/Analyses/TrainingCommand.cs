using System.CommandLine;
using System.Globalization;
using OperatorMonitor.Engine.Analysis;
using static OperatorMonitor.Server.Cli.Analyses.AnalysisOptions;

namespace OperatorMonitor.Server.Cli.Analyses;

internal static class TrainingCommand
{
    private const double DefaultTarget = 0.99;

    private static readonly Option<int> Correct = new("--correct")
    {
        Description = "Correct actions in the exam.",
        Required = true,
    };

    private static readonly Option<int> Of = new("--of") { Description = "All actions in the exam.", Required = true };

    private static readonly Option<double?> Target = Number("--target", "The readiness to reach. Default: 0.99.");

    private static readonly Option<double?> Confidence = Number(
        "--confidence",
        "Plan from the lower limit at this confidence, such as 0.9."
    );

    private static readonly Option<string[]> Tests = NumberGroups(
        "--test",
        "RATE=DURATION",
        "A test that finds defects, for the chance that one escapes."
    );

    public static Command Create()
    {
        var command = new Command("training", "Readiness from an exam, and the training cycles that a target needs.")
        {
            Correct,
            Of,
            Target,
            Confidence,
            Tests,
            AnalysisOutput.Json,
        };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        var assessment = ReadAssessment(parsed);
        AnalysisOutput.ThrowIfInvalid(assessment);
        var result = assessment.Solve();
        AnalysisOutput.Print(parsed, result, Describe(assessment, result));
    }

    private static TrainingAssessment ReadAssessment(ParseResult parsed)
    {
        var tests = ReadNumberGroups(parsed, Tests, size: 2)
            .ConvertAll(test => new DefectTest { Rate = test[0], Duration = test[1] });
        return new TrainingAssessment
        {
            Exams = [new() { Correct = parsed.GetValue(Correct), Of = parsed.GetValue(Of) }],
            Target = parsed.GetValue(Target) ?? DefaultTarget,
            Confidence = parsed.GetValue(Confidence),
            Tests = tests,
        };
    }

    private static IEnumerable<string> Describe(TrainingAssessment assessment, TrainingResult result)
    {
        yield return Invariant($"Readiness {result.Readiness:0.######}, lower limit {result.LowerLimit:0.######}");

        if (result.Cycles is not null)
        {
            yield return Invariant(
                $"Cycles to reach {assessment.Target}: {result.CyclesExact:0.00}, so plan {result.Cycles}"
            );
        }

        if (result.Escape is { } escape)
        {
            var cycles = escape.Cycles?.ToString(CultureInfo.InvariantCulture) ?? "never";
            yield return Invariant(
                $"A defect escapes with {escape.ByTests:G4}, or {escape.Total:G4} with personnel risk. Cycles to make that negligible: {cycles}"
            );
        }

        foreach (var note in result.Notes)
        {
            yield return note;
        }
    }
}
