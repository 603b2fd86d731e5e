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
    public double ReadinessAfter(double cycles)
    {
        var logitAtStart = TrainingAssessment.Logit(PlannedFrom);
        var logitGained = Math.Max(0, Growth) * cycles;
        return 1 / (1 + Math.Exp(-logitAtStart - logitGained));
    }
}

/// <summary>Kirillin and Iosifov's personnel risk, and the training that lowers it.</summary>
public sealed class TrainingAssessment : Assessment
{
    private const double UsualConfidence = 0.9;
    private const int FewErrors = 10;

    // An exam with nothing right has no finite logit. This floor keeps the figures printable, and still means no
    // growth.
    private const double LeastReadiness = 1e-9;

    // A readiness of 1 has no finite logit either.
    private const double GreatestLowerLimit = 1 - 1e-12;

    // Without it, a figure that is whole but for rounding would cost a whole cycle more.
    private const double CycleTolerance = 1e-9;

    /// <summary>Oldest first.</summary>
    public List<Exam> Exams { get; set; } = [];

    public double Target { get; set; } = 0.99;

    /// <summary>If given, the plan starts from the lower limit at this confidence. If not, from the readiness itself, and the limit shown is at 90 %.</summary>
    public double? Confidence { get; set; }

    public List<DefectTest> Tests { get; set; } = [];

    public override IEnumerable<Problem> Validate() =>
        CheckExams(Exams, fewest: 1)
            .Concat(CheckProbability("target", Target))
            .Concat(CheckRange("confidence", Confidence, 0.5, 0.9999))
            .Concat(CheckList("tests", Tests, fewest: 0, most: 50, CheckTest));

    /// <exception cref="InvalidInputException">The assessment is not valid.</exception>
    public TrainingResult Solve()
    {
        InvalidInputException.ThrowIfAny(Validate());
        var latest = Exams[^1];
        var start = ReadinessToPlanFrom(latest);
        var growth = Exams.Select(ReadinessToPlanFrom).Average(readiness => Logit(Math.Max(LeastReadiness, readiness)));
        var cycles = CyclesToReach(Logit(Target), start, growth);
        var escape = Tests.Count == 0 ? null : Escape(start, growth);
        return new TrainingResult(
            Readiness: ShareCorrect(latest),
            LowerLimit: LowerLimit(latest),
            CyclesExact: cycles,
            Cycles: RoundUp(cycles),
            PlannedFrom: start,
            Growth: growth,
            Escape: escape,
            Notes: [.. Notes(latest, cycles)]
        );
    }

    internal static double Logit(double probability) => Math.Log(probability / (1 - probability));

    internal static IEnumerable<Problem> CheckExams(List<Exam>? exams, int fewest) =>
        CheckList("exams", exams, fewest, most: 100, CheckExam);

    private static IEnumerable<Problem> CheckExam(string path, Exam exam) =>
        [
            .. CheckRange($"{path}.of", exam.Of, 1, 10_000_000),
            .. CheckRange($"{path}.correct", exam.Correct, 0, Math.Max(1, exam.Of)),
        ];

    private static IEnumerable<Problem> CheckTest(string path, DefectTest test) =>
        [.. CheckRange($"{path}.rate", test.Rate, 0, 1e6), .. CheckRange($"{path}.duration", test.Duration, 0, 1e6)];

    private static double ShareCorrect(Exam exam) => exam.Correct / (double)exam.Of;

    private static bool HasNoErrors(Exam exam) => exam.Correct == exam.Of;

    private static bool HasFewErrors(Exam exam) => exam.Of - exam.Correct < FewErrors;

    /// <summary>Null if training never gets there.</summary>
    /// <param name="start">The readiness before the first cycle.</param>
    /// <param name="growth">What each cycle adds to the logit.</param>
    private static double? CyclesToReach(double targetLogit, double start, double growth)
    {
        var startLogit = Logit(start);
        if (targetLogit <= startLogit)
        {
            return 0;
        }

        var grows = growth > 0 && start > 0;
        return grows ? (targetLogit - startLogit) / growth : null;
    }

    private static int? RoundUp(double? cycles)
    {
        if (cycles is not { } exact)
        {
            return null;
        }

        var whole = Math.Ceiling(exact - CycleTolerance);
        return (int)Math.Min(int.MaxValue, whole);
    }

    /// <summary>The lower limit of a share p of n by the normal approximation, at the normal quantile u.</summary>
    private static double NormalLowerLimit(double p, double n, double u) => p - (u * Math.Sqrt(p * (1 - p) / n));

    /// <summary>Wilson's lower limit of a share p of n, at the normal quantile u. It suits few errors.</summary>
    private static double WilsonLowerLimit(double p, double n, double u)
    {
        var centre = p + (u * u / (2 * n));
        var margin = u * Math.Sqrt((p * (1 - p) / n) + (u * u / (4 * n * n)));
        return (centre - margin) / (1 + (u * u / n));
    }

    private double ReadinessToPlanFrom(Exam exam) =>
        Confidence is not null || HasNoErrors(exam) ? LowerLimit(exam) : ShareCorrect(exam);

    private double LowerLimit(Exam exam)
    {
        var share = ShareCorrect(exam);
        var quantile = Normal.InvCDF(mean: 0, stddev: 1, Confidence ?? UsualConfidence);
        var limit = HasFewErrors(exam)
            ? WilsonLowerLimit(share, exam.Of, quantile)
            : NormalLowerLimit(share, exam.Of, quantile);
        return Math.Clamp(limit, 0, GreatestLowerLimit);
    }

    private EscapeResult Escape(double start, double growth)
    {
        var personnelRisk = 1 - start;
        var exposure = Tests.Sum(test => test.Rate * test.Duration);
        var byTests = Math.Exp(-exposure);
        var negligibleRisk = byTests / 10;

        // The logit of 1 − negligibleRisk, written so that it stays finite when that risk is too small for a double.
        var targetLogit = Math.Log(1 - negligibleRisk) + exposure + Math.Log(10);
        var cycles = CyclesToReach(targetLogit, start, growth);
        var total = byTests + personnelRisk - (byTests * personnelRisk);
        return new EscapeResult(byTests, personnelRisk, total, negligibleRisk, cycles, RoundUp(cycles));
    }

    private IEnumerable<string> Notes(Exam latest, double? cycles)
    {
        if (HasFewErrors(latest))
        {
            yield return "With fewer than 10 errors, the lower limit is Wilson's, which is our addition.";
        }

        if (Confidence is not null)
        {
            yield return "The plan starts from the lower limit.";
        }
        else if (HasNoErrors(latest))
        {
            yield return "The exam had no errors, so the plan starts from the lower limit.";
        }
        else
        {
            yield return "The plan starts from the readiness. Give a confidence to start from its lower limit.";
        }

        if (cycles is null)
        {
            yield return "At a readiness of one half or less, this model predicts no growth.";
        }
    }
}
