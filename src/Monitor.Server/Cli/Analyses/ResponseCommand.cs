using System.CommandLine;
using OperatorMonitor.Engine.Analysis;
using static OperatorMonitor.Server.Cli.Analyses.AnalysisOptions;

namespace OperatorMonitor.Server.Cli.Analyses;

internal static class ResponseCommand
{
    private const double DefaultSeconds = 60;

    private static readonly Option<string?> Preset = new Option<string?>("--preset")
    {
        Description = "An experience level.",
    }.AcceptOnlyFromAmong([.. ResponseAssessment.Presets]);

    private static readonly Option<string[]> Moves = NumberGroups(
        "--move",
        "FROM:TO=SECONDS",
        "Your own transition between the states 1 to 9, in place of a preset."
    );

    private static readonly Option<double?> Seconds = Number("--seconds", "The deadline. Default: 60.");

    private static readonly Option<bool> WithReturn = new("--with-return")
    {
        Description = "Add the way back from 9 to 1.",
    };

    public static Command Create()
    {
        var command = new Command("response", "The chance of having acted by a deadline, by experience.")
        {
            Preset,
            Moves,
            Seconds,
            WithReturn,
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

    private static ResponseAssessment ReadAssessment(ParseResult parsed)
    {
        var transitions = ReadNumberGroups(parsed, Moves, size: 3)
            .ConvertAll(move => new ResponseTransition
            {
                From = WholeOrZero(move[0]),
                To = WholeOrZero(move[1]),
                Seconds = move[2],
            });
        return new ResponseAssessment
        {
            Preset = parsed.GetValue(Preset),
            Transitions = transitions.Count > 0 ? transitions : null,
            Seconds = parsed.GetValue(Seconds) ?? DefaultSeconds,
            WithReturn = parsed.GetValue(WithReturn),
        };
    }

    private static IEnumerable<string> Describe(ResponseAssessment assessment, ResponseResult result)
    {
        yield return Invariant(
            $"Mean time {result.MeanSeconds:0.0} s; 95 % have acted by {result.Percentile95Seconds:0.0} s. At {assessment.Seconds} s:"
        );

        foreach (var (index, probability) in result.States.Index())
        {
            var number = index + 1;
            var name = ResponseAssessment.StateNames[index];
            var roundedDown = Math.Floor(probability * 1e4) / 1e4;
            yield return Invariant($"  {number} {name, -17} {roundedDown:0.0000}");
        }
    }
}
