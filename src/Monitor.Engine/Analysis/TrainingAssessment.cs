using MathNet.Numerics.Distributions;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Analysis;

public sealed class Exam
{
    public int Correct { get; set; }

    public int Of { get; set; }
}

/// <summary>A kind of test that finds a defect at a steady rate. Rate and duration use the same unit of time.</summary>
public sealed class DefectTest
{
    public string? Name { get; set; }

    public double Rate { get; set; }

    public double Duration { get; set; }
}

/// <param name="ByTests">The chance that a defect escapes faultless staff.</param>
/// <param name="PersonnelRisk">1 less the readiness that the plan starts from.</param>
/// <param name="NegligibleRisk">A tenth of the tests' own risk: below that, staff stop mattering.</param>
/// <param name="CyclesExact">To bring the personnel risk down to that.</param>
public sealed record EscapeResult(
    double ByTests,
    double PersonnelRisk,
    double Total,
    double NegligibleRisk,
    double? CyclesExact,
    int? Cycles
);

/// <param name="Readiness">The share correct in the latest exam.</param>
/// <param name="CyclesExact">Further training cycles to reach the target. Null if the model predicts no growth.</param>
/// <param name="Cycles">That figure rounded up, which is what to plan.</param>
/// <param name="PlannedFrom">The readiness or its lower limit: see the notes.</param>
/// <param name="Growth">Ω, what each cycle adds to the logit.</param>
public sealed record TrainingResult(
    double Readiness,
    double LowerLimit,
    double? CyclesExact,
    int? Cycles,
    double PlannedFrom,
    double Growth,
    EscapeResult? Escape,
    IReadOnlyList<string> Notes
)
{
    public double ReadinessAfter(double cycles) =>
        1 / (1 + Math.Exp(-TrainingAssessment.Logit(PlannedFrom) - (Math.Max(0, Growth) * cycles)));
}

/// <summary>Kirillin and Iosifov's personnel risk, and the training that lowers it.</summary>
public sealed class TrainingAssessment : Assessment
{
    private const double UsualConfidence = 0.9;
    private const int FewErrors = 10;

    /// <summary>Oldest first.</summary>
    public List<Exam> Exams { get; set; } = [];

    public double Target { get; set; } = 0.99;

    /// <summary>If given, the plan starts from the lower limit at this confidence. If not, from the readiness itself, and the limit shown is at 90 %.</summary>
    public double? Confidence { get; set; }

    public List<DefectTest> Tests { get; set; } = [];

    public override IEnumerable<Problem> Validate() =>
        CheckExams(Exams, fewest: 1)
            .Concat(Probability("target", Target))
            .Concat(Range("confidence", Confidence, 0.5, 0.9999))
            .Concat(
                Each("tests", Tests, 0, 50, (path, test) =>
                    Range($"{path}.rate", test.Rate, 0, 1e6).Concat(Range($"{path}.duration", test.Duration, 0, 1e6))
                )
            );

    /// <exception cref="InvalidInputException">The assessment is not valid.</exception>
    public TrainingResult Solve()
    {
        InvalidInputException.ThrowIfAny(Validate());
        var starts = Exams.ConvertAll(exam =>
            Confidence is not null || exam.Correct == exam.Of ? LowerLimit(exam) : Share(exam)
        );
        var (latest, start) = (Exams[^1], starts[^1]);

        // An exam with nothing right has no finite logit. The floor keeps the figures printable, and still means no growth.
        var growth = starts.Average(share => Logit(Math.Max(1e-9, share)));
        double? CyclesTo(double logit) =>
            logit <= Logit(start) ? 0
            : growth > 0 && start > 0 ? (logit - Logit(start)) / growth
            : null;

        var cycles = CyclesTo(Logit(Target));
        string?[] notes =
        [
            latest.Of - latest.Correct < FewErrors
                ? "With fewer than 10 errors, the lower limit is Wilson's, which is our addition."
                : null,
            Confidence is not null ? "The plan starts from the lower limit."
            : latest.Correct == latest.Of ? "The exam had no errors, so the plan starts from the lower limit."
            : "The plan starts from the readiness. Give a confidence to start from its lower limit.",
            cycles is null ? "At a readiness of one half or less, this model predicts no growth." : null,
        ];
        return new TrainingResult(
            Share(latest),
            LowerLimit(latest),
            cycles,
            Plan(cycles),
            start,
            growth,
            Tests.Count == 0 ? null : Escape(1 - start, CyclesTo),
            [.. notes.OfType<string>()]
        );
    }

    internal static double Logit(double probability) => Math.Log(probability / (1 - probability));

    internal static IEnumerable<Problem> CheckExams(List<Exam>? exams, int fewest) =>
        Each("exams", exams, fewest, 100, (path, exam) =>
            Range($"{path}.of", exam.Of, 1, 10_000_000)
                .Concat(Range($"{path}.correct", exam.Correct, 0, Math.Max(1, exam.Of)))
        );

    private static double Share(Exam exam) => exam.Correct / (double)exam.Of;

    // Without the tolerance, a figure that is whole but for rounding would cost a whole cycle more.
    private static int? Plan(double? cycles) =>
        cycles is { } exact ? (int)Math.Min(int.MaxValue, Math.Ceiling(exact - 1e-9)) : null;

    private double LowerLimit(Exam exam)
    {
        var (p, n, u) = (Share(exam), (double)exam.Of, Normal.InvCDF(0, 1, Confidence ?? UsualConfidence));
        var limit =
            exam.Of - exam.Correct >= FewErrors
                ? p - (u * Math.Sqrt(p * (1 - p) / n))
                : (p + (u * u / (2 * n)) - (u * Math.Sqrt((p * (1 - p) / n) + (u * u / (4 * n * n)))))
                    / (1 + (u * u / n));
        return Math.Clamp(limit, 0, 1 - 1e-12);
    }

    private EscapeResult Escape(double personnel, Func<double, double?> cyclesTo)
    {
        var exposure = Tests.Sum(test => test.Rate * test.Duration);
        var byTests = Math.Exp(-exposure);

        // The logit of 1 − R/10, written so that it stays finite when R is too small for a double.
        var cycles = cyclesTo(Math.Log(1 - (byTests / 10)) + exposure + Math.Log(10));
        return new EscapeResult(
            byTests,
            personnel,
            byTests + personnel - (byTests * personnel),
            byTests / 10,
            cycles,
            Plan(cycles)
        );
    }
}
