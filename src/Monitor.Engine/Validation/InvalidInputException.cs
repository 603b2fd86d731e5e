namespace OperatorMonitor.Engine.Validation;

/// <summary>One fault in a user's input.</summary>
/// <param name="Path">Where it is, such as <c>operations[2].tMean</c>. Empty for the input as a whole.</param>
/// <param name="Message">What is wrong and how to mend it.</param>
public sealed record Problem(string Path, string Message)
{
    public override string ToString() => Path.Length == 0 ? Message : $"{Path}: {Message}";
}

/// <summary>Input was refused. <see cref="Problems"/> lists every fault found, not only the first.</summary>
public sealed class InvalidInputException(IReadOnlyList<Problem> problems) : Exception(string.Join('\n', problems))
{
    public InvalidInputException(string path, string message)
        : this([new Problem(path, message)]) { }

    public IReadOnlyList<Problem> Problems { get; } = problems;

    internal static void ThrowIfAny(IEnumerable<Problem> problems)
    {
        var found = problems.ToList();
        if (found.Count > 0)
        {
            throw new InvalidInputException(found);
        }
    }
}
