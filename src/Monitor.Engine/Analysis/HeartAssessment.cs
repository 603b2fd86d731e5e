using MathNet.Numerics.RootFinding;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Analysis;

public sealed class HeartCondition
{
    public int Number { get; set; }

    /// <summary>How strongly it applies, from 0 to 1.</summary>
    public double Strength { get; set; }

    /// <summary>Overrides the table's weight.</summary>
    public double? Weight { get; set; }
}

/// <summary>Bounds on the errors per hour, and the time on task at which the nominal probability holds.</summary>
public sealed class ErrorRates
{
    public double ReferenceHours { get; set; }

    public double Low { get; set; }

    public double High { get; set; }
}

public sealed class HeartStep
{
    public string? Name { get; set; }

    /// <summary>The letter of a task type.</summary>
    public string Task { get; set; } = "";

    public List<HeartCondition> Conditions { get; set; } = [];

    /// <summary>Without them, the step's error probability does not depend on time.</summary>
    public ErrorRates? Rates { get; set; }
}

/// <param name="Factor">By how much it multiplies its step's error probability.</param>
/// <param name="HepWithout">The whole task's HEP if this one condition were removed.</param>
public sealed record HeartContribution(int Step, int Condition, string Description, double Factor, double HepWithout);

/// <param name="Hep">The steps' HEPs added up, as the paper does, and at most 1.</param>
/// <param name="HepIndependent">The chance of at least one error, if the steps fail independently.</param>
/// <param name="Capped">Whether a step or the sum came to more than 1.</param>
/// <param name="Contributions">What to remedy first comes first.</param>
/// <param name="HepLow">After the given hours on task.</param>
/// <param name="LongestHours">Until the band's upper edge passes the admissible HEP. Null if it never does, or none is given.</param>
public sealed record HeartResult(
    double Hep,
    double HepIndependent,
    bool Capped,
    IReadOnlyList<double> Steps,
    IReadOnlyList<HeartContribution> Contributions,
    double? HepLow,
    double? HepHigh,
    double? LongestHours
);

/// <summary>Williams's HEART, with Akhmedzhanov and Krymsky's bounds for time on task. HEP is the human error probability.</summary>
public sealed class HeartAssessment : Assessment
{
    private const double MostHours = 1000;

    public List<HeartStep> Steps { get; set; } = [];

    public double? Hours { get; set; }

    public double? AdmissibleHep { get; set; }

    /// <summary>The id of the activity model of the post that this is attached to.</summary>
    public string? Post { get; set; }

    internal bool DependsOnTime => Steps.Exists(step => step.Rates is not null);

    public override IEnumerable<Problem> Validate() =>
        Each("steps", Steps, 1, 50, CheckStep)
            .Concat(Range("hours", Hours, 0, MostHours))
            .Concat(Probability("admissibleHep", AdmissibleHep));

    /// <exception cref="InvalidInputException">The assessment is not valid.</exception>
    public HeartResult Solve()
    {
        InvalidInputException.ThrowIfAny(Validate());
        var uncapped = Steps.ConvertAll(step => Nominal(step) * Multiplier(step));
        var steps = uncapped.ConvertAll(hep => Math.Min(1, hep));
        var contributions =
            from step in Steps.Index()
            from condition in step.Item.Conditions
            let factor = Factor(condition)
            let without = steps.Sum() - steps[step.Index] + Math.Min(1, uncapped[step.Index] / factor)
            orderby without, factor descending
            select new HeartContribution(
                step.Index + 1,
                condition.Number,
                HeartTables.Conditions[condition.Number - 1].Description,
                factor,
                Math.Min(1, without)
            );
        (double Low, double High)? band = Hours is { } hours && DependsOnTime ? BandAt(hours) : null;
        return new HeartResult(
            Math.Min(1, steps.Sum()),
            1 - steps.Aggregate(1.0, (none, hep) => none * (1 - hep)),
            uncapped.Sum() > 1,
            steps,
            [.. contributions],
            band?.Low,
            band?.High,
            LongestHours()
        );
    }

    /// <summary>The least and the greatest HEP after so many hours on task. Plan on the greatest.</summary>
    public (double Low, double High) BandAt(double hours)
    {
        var (low, high) = (0.0, 0.0);
        foreach (var step in Steps)
        {
            var (least, greatest) = step.Rates is { } rates
                ? Bounds(Nominal(step), rates, hours)
                : (Nominal(step), Nominal(step));
            (low, high) = (low + (least * Multiplier(step)), high + (greatest * Multiplier(step)));
        }

        return (Math.Min(1, low), Math.Min(1, high));
    }

    /// <summary>The least and the greatest error probability before conditions, given that it is the nominal one at the reference time.</summary>
    internal static (double Low, double High) Bounds(double nominal, ErrorRates rates, double hours)
    {
        var (known, beyond) = (Hazard(nominal), hours - rates.ReferenceHours);
        var (least, greatest) =
            beyond >= 0
                ? (known + (rates.Low * beyond), known + (rates.High * beyond))
                : (
                    Math.Max(rates.Low * hours, known + (rates.High * beyond)),
                    Math.Min(rates.High * hours, known + (rates.Low * beyond))
                );
        return (1 - Math.Exp(-least), 1 - Math.Exp(-greatest));
    }

    /// <summary>The steady rate that gives a task type's nominal probability at the reference time. Consistent bounds enclose it.</summary>
    internal static double MeanRate(HeartTaskType task, double referenceHours) => Hazard(task.Nominal) / referenceHours;

    private static double Hazard(double probability) => -Math.Log(1 - probability);

    private static double Nominal(HeartStep step) => HeartTables.Task(step.Task)!.Nominal;

    private static double Multiplier(HeartStep step) =>
        step.Conditions.Aggregate(1.0, (product, condition) => product * Factor(condition));

    private static double Factor(HeartCondition condition) =>
        (condition.Strength * ((condition.Weight ?? HeartTables.Conditions[condition.Number - 1].Weight) - 1)) + 1;

    private static IEnumerable<Problem> CheckStep(string path, HeartStep step)
    {
        var task = HeartTables.Task(step.Task);
        HashSet<int> seen = [];
        List<Problem> problems =
        [
            .. task is null
                ?
                [
                    new Problem(
                        $"{path}.task",
                        $"Give a task type: {string.Join(", ", HeartTables.Tasks.Select(type => type.Type))}."
                    ),
                ]
                : Array.Empty<Problem>(),
            .. string.IsNullOrEmpty(step.Name) ? [] : Names.CheckLabel($"{path}.name", step.Name, 200),
            .. Each($"{path}.conditions", step.Conditions, 0, HeartTables.Conditions.Count, (place, condition) =>
                Range($"{place}.number", condition.Number, 1, HeartTables.Conditions.Count)
                    .Concat(
                        seen.Add(condition.Number)
                            ? []
                            :
                            [
                                new Problem(
                                    $"{place}.number",
                                    $"Condition {condition.Number} is listed twice. Keep one."
                                ),
                            ]
                    )
                    .Concat(Range($"{place}.strength", condition.Strength, 0, 1))
                    .Concat(Range($"{place}.weight", condition.Weight, 1, 100))
            ),
        ];
        if (step.Rates is not { } rates)
        {
            return problems;
        }

        problems.AddRange(Range($"{path}.rates.referenceHours", rates.ReferenceHours, 0.01, MostHours));
        if (
            task is not null
            && rates.ReferenceHours is >= 0.01 and <= MostHours
            && MeanRate(task, rates.ReferenceHours) is var mean
        )
        {
            // Rounded inwards, so that the figures quoted do fit.
            var unit = Math.Pow(10, Math.Floor(Math.Log10(mean)) - 3);
            var cause = Invariant(
                $"Task type {task.Type} has an error probability of {task.Nominal:0.#####} at {rates.ReferenceHours} h, so"
            );
            if (!(rates.Low >= 0 && rates.Low <= mean))
            {
                problems.Add(
                    new Problem(
                        $"{path}.rates.low",
                        Invariant(
                            $"{cause} the low rate must be from 0 to {Math.Floor(mean / unit) * unit:0.############} an hour."
                        )
                    )
                );
            }

            if (!(rates.High >= mean && rates.High <= 1e6))
            {
                problems.Add(
                    new Problem(
                        $"{path}.rates.high",
                        Invariant(
                            $"{cause} the high rate must be at least {Math.Ceiling(mean / unit) * unit:0.############} an hour."
                        )
                    )
                );
            }
        }

        return problems;
    }

    private double? LongestHours() =>
        AdmissibleHep is not { } limit || !DependsOnTime || BandAt(MostHours).High <= limit ? null
        : BandAt(0).High > limit ? 0
        : Bisection.FindRoot(hours => BandAt(hours).High > limit ? 1e-10 : -1e-10, 0, MostHours, accuracy: 1e-9);
}
