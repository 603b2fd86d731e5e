using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Analysis;

/// <summary>A move between two of the nine states, numbered from 1, that takes so many seconds on average.</summary>
public sealed class ResponseTransition
{
    public int From { get; set; }

    public int To { get; set; }

    public double Seconds { get; set; }
}

/// <param name="Acted">The probability of state 9 at the deadline. Without the return, that is the chance of having acted by then.</param>
/// <param name="States">The probability of each of the nine states at the deadline.</param>
/// <param name="MeanSeconds">Until the first action, and so is the percentile.</param>
public sealed record ResponseResult(
    double Acted,
    IReadOnlyList<double> States,
    double MeanSeconds,
    double Percentile95Seconds
);

/// <summary>Rotariu and Neagu's Markov chain along Rasmussen's decision ladder, solved exactly.</summary>
public sealed class ResponseAssessment : Assessment
{
    private const int Action = 9;
    private const double ReturnSeconds = 1000;
    private static readonly (int, int, double)[] Ladder =
    [
        (1, 2, 5),
        (2, 3, 20),
        (3, 4, 10),
        (4, 5, 60),
        (5, 6, 20),
        (6, 7, 10),
        (7, 8, 30),
        (8, 9, 20),
    ];
    private static readonly Dictionary<string, (int From, int To, double Seconds)[]> PresetMoves = new()
    {
        ["beginner"] = Ladder,
        ["intermediate"] = [.. Ladder[..3], (4, 9, 30)],
        ["experienced"] = [Ladder[0], (2, 9, 20)],
        ["shortcuts"] = [.. Ladder, (2, 9, 20), (4, 6, 20), (4, 9, 30)],
    };

    public static IReadOnlyList<string> Presets { get; } = [.. PresetMoves.Keys];

    public static IReadOnlyList<string> StateNames { get; } =
    [
        "Alerted",
        "Observes",
        "Identifies",
        "Interprets",
        "Evaluates",
        "Sets a goal",
        "Defines the task",
        "Plans",
        "Has acted",
    ];

    /// <summary>Give either this or the transitions.</summary>
    public string? Preset { get; set; }

    public List<ResponseTransition>? Transitions { get; set; }

    /// <summary>The deadline.</summary>
    public double Seconds { get; set; } = 60;

    /// <summary>Adds the paper's way back from 9 to 1, which takes 1,000 s.</summary>
    public bool WithReturn { get; set; }

    internal List<ResponseTransition> Moves =>
        Transitions
        ??
        [
            .. PresetMoves[Preset!]
                .Select(move => new ResponseTransition
                {
                    From = move.From,
                    To = move.To,
                    Seconds = move.Seconds,
                }),
        ];

    public override IEnumerable<Problem> Validate()
    {
        HashSet<(int, int)> seen = [];
        var problems = (
            Preset is not null && Transitions is not null
                ? [new Problem("preset", "Give a preset or transitions, not both.")]
            : Transitions is null
                ? PresetMoves.ContainsKey(Preset ?? "") ? []
                    : [new Problem("preset", $"Give one of {string.Join(", ", Presets)}, or your own transitions.")]
            : Each("transitions", Transitions, 1, 72, (path, move) =>
                Range($"{path}.from", move.From, 1, Action - 1)
                    .Concat(Range($"{path}.to", move.To, 1, Action))
                    .Concat(Range($"{path}.seconds", move.Seconds, 0.001, 1e6))
                    .Concat(
                        move.From != move.To && seen.Add((move.From, move.To))
                            ? []
                            : [new Problem($"{path}.to", "A move leads to another state, and is listed once.")]
                    )
            )
        ).ToList();
        if (
            problems.Count == 0
            && Reachable(1).Where(state => !Reachable(state).Contains(Action)).Order().LastOrDefault()
                is > 0
                    and var stuck
        )
        {
            problems.Add(
                new Problem("transitions", $"No way leads from state {stuck} to the action (9). Add a move from it.")
            );
        }

        return problems.Concat(Range("seconds", Seconds, 0, 1e7));
    }

    /// <exception cref="InvalidInputException">The assessment is not valid.</exception>
    public ResponseResult Solve()
    {
        InvalidInputException.ThrowIfAny(Validate());
        var rates = Rates(withReturn: false);

        // From each state, the mean time to act is the mean stay there plus the mean time from wherever it leads.
        var open = Reachable(1).Where(state => state != Action).Order().Select(state => state - 1).ToList();
        var mean = Matrix<double>
            .Build.Dense(open.Count, open.Count, (row, column) => -rates[open[row], open[column]])
            .Solve(Vector<double>.Build.Dense(open.Count, 1))[0];

        // By Markov's inequality, 95 % have acted within 20 means.
        var percentile =
            mean
            * Bisection.FindRoot(
                means => Exponential(rates * (means * mean))[0, Action - 1] >= 0.95 ? 1e-12 : -1e-12,
                0,
                21,
                accuracy: 1e-11
            );
        var states = StatesAt(Seconds);
        return new ResponseResult(states[^1], states, mean, percentile);
    }

    public IReadOnlyList<double> StatesAt(double seconds) => Exponential(Rates(WithReturn) * seconds).Row(0).ToArray();

    /// <summary>The chance of having acted by the deadline, when every move takes so many times as long.</summary>
    internal double ActedWhenSlowed(double stretch) =>
        Exponential(Rates(withReturn: false) * (Seconds / stretch))[0, Action - 1];

    internal HashSet<int> Reachable(int start)
    {
        var (reached, moves) = (new HashSet<int> { start }, Moves);
        while (moves.Find(move => reached.Contains(move.From) && !reached.Contains(move.To)) is { } next)
        {
            reached.Add(next.To);
        }

        return reached;
    }

    /// <summary>
    /// Scaling and squaring, which needs no eigenvalues and so takes repeated rates in its stride. The diagonal is shifted
    /// until no entry is negative, so that nothing cancels; making each row add up to 1 undoes the shift.
    /// </summary>
    private static Matrix<double> Exponential(Matrix<double> generator)
    {
        var fastest = -generator.Diagonal().Minimum();
        var squarings = fastest > 0.5 ? (int)Math.Ceiling(Math.Log2(fastest)) + 1 : 0;
        var identity = Matrix<double>.Build.DenseIdentity(Action);
        var step = (generator + (identity * fastest)) / Math.Pow(2, squarings);
        var sum = identity;
        for (var order = 16; order >= 1; order--)
        {
            sum = identity + (step * sum / order);
        }

        for (sum = sum.NormalizeRows(1); squarings > 0; squarings--)
        {
            sum = (sum * sum).NormalizeRows(1);
        }

        return sum;
    }

    private Matrix<double> Rates(bool withReturn)
    {
        var rates = Matrix<double>.Build.Dense(Action, Action);
        foreach (
            var move in withReturn
                ? Moves.Append(
                    new()
                    {
                        From = Action,
                        To = 1,
                        Seconds = ReturnSeconds,
                    }
                )
                : Moves
        )
        {
            rates[move.From - 1, move.To - 1] += 1 / move.Seconds;
            rates[move.From - 1, move.From - 1] -= 1 / move.Seconds;
        }

        return rates;
    }
}
