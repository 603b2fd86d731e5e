using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Core.Features.Import.Layout;

/// <summary>Keeps few enough of the first operators' readings to draw, evenly through a log of any length.</summary>
internal sealed class LogOutline
{
    private const int MostOperators = 4;
    private const int MostPoints = 300;

    private readonly OrderedDictionary<OperatorId, Line> lines = [];

    public void Add(OperatorId id, DateTime ts, double kr)
    {
        if (lines.Count < MostOperators)
        {
            lines.TryAdd(id, new Line());
        }

        if (lines.TryGetValue(id, out var line) && line.TakesNext())
        {
            line.Points.Add(new PreviewRow(id.Text, ts, kr));
        }
    }

    public List<IReadOnlyList<PreviewRow>> ToLines() =>
        [.. lines.Values.Select(line => line.Points.OrderBy(point => point.Ts).ToList())];

    private sealed class Line
    {
        private long seen;
        private long stride = 1;

        public List<PreviewRow> Points { get; private set; } = [];

        /// <summary>When it is full, it drops every other point and takes half as many from then on.</summary>
        public bool TakesNext()
        {
            if (Points.Count == MostPoints)
            {
                Points = [.. Points.Where((_, index) => index % 2 == 0)];
                stride *= 2;
            }

            var isTaken = seen % stride == 0;
            seen++;
            return isTaken;
        }
    }
}
