namespace OperatorMonitor.Core.Features.Import.Layout;

/// <summary>What one column holds, from the first row of a log to the last.</summary>
internal sealed class ColumnProfile
{
    private const int MostTexts = 50;

    private long filled;
    private long numbers;
    private long aboveOne;
    private long? lastWhole;
    private bool hasRisen;
    private bool hasFallen;
    private bool breaksCount;

    /// <summary>The first few that differ.</summary>
    public List<string> Texts { get; } = [];

    /// <summary>Whether at least half of the cells that are filled in are numbers.</summary>
    public bool HoldsNumbers => numbers * 2 >= filled;

    /// <summary>Null for a column without numbers.</summary>
    public bool? IsMostlyAboveOne => numbers == 0 ? null : aboveOne * 2 > numbers;

    /// <summary>Whether it has whole numbers that only rise, or only fall.</summary>
    public bool CountsRows => !breaksCount && hasRisen != hasFallen;

    public void Add(string cell)
    {
        if (LogValue.IsGap(cell))
        {
            return;
        }

        filled++;
        if (LogValue.Parse(cell, isPercent: false) is { } number)
        {
            numbers++;
            aboveOne += number > 1 ? 1 : 0;
        }
        else if (Texts.Count < MostTexts && !Texts.Contains(cell))
        {
            Texts.Add(cell);
        }

        var isWhole = long.TryParse(cell, out var whole);
        breaksCount |= !isWhole || whole == lastWhole;
        hasRisen |= whole > lastWhole;
        hasFallen |= whole < lastWhole;
        lastWhole = whole;
    }
}
