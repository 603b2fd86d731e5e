using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Analysis;

/// <summary>The input of an analysis. It is mutable, so that a form can hold it, and is checked whenever it is solved.</summary>
public abstract class Assessment
{
    private protected Assessment() { }

    /// <summary>Every fault, each with its place.</summary>
    public abstract IEnumerable<Problem> Validate();

    private protected static IEnumerable<Problem> Range(string path, double? value, double least, double most) =>
        value is null || (value >= least && value <= most)
            ? []
            : [new Problem(path, Invariant($"Give a value from {least} to {most}."))];

    private protected static IEnumerable<Problem> Probability(string path, double? value) =>
        value is null or (> 0 and < 1) ? [] : [new Problem(path, "Give a probability above 0 and below 1.")];

    private protected static IEnumerable<Problem> Each<T>(
        string path,
        List<T>? items,
        int fewest,
        int most,
        Func<string, T, IEnumerable<Problem>> check
    ) =>
        items is null || items.Count < fewest || items.Count > most || items.Contains(default!)
            ? [new Problem(path, $"List {fewest} to {most} {path.Split('.')[^1]}.")]
            : items.SelectMany((item, index) => check($"{path}[{index}]", item));
}
