using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Web.Modelling;

/// <summary>Lays a flow out from top to bottom: boxes, the lines between them, and the probabilities on the lines.</summary>
internal sealed class FlowDiagramLayout
{
    public const double BoxWidth = 176,
        BoxHeight = 22;
    private const double Gap = 9,
        Fork = 18,
        Side = 44;
    private readonly Dictionary<string, string> names;

    public FlowDiagramLayout(ActivityModel model)
    {
        names = model.Operations.ToDictionary(operation => operation.Id, operation => operation.Name);
        Width = WidthOf(model.Flow) + 4;
        Height = Place(model.Flow, Width / 2, 0);
    }

    public double Width { get; }

    public double Height { get; }

    public List<(double X, double Y, string Text)> Boxes { get; } = [];

    public List<(double X, double Y, string Text)> Labels { get; } = [];

    public List<string> Lines { get; } = [];

    private static double WidthOf(IReadOnlyList<FlowStep> steps) =>
        steps
            .Select(step =>
                step switch
                {
                    OperationStep => BoxWidth,
                    ChoiceStep choice => choice.Branches.Sum(branch => WidthOf(branch.Steps) + Gap) - Gap,
                    _ => WidthOf(ModelInsight.Branches(step).First().Steps) + (2 * Side),
                }
            )
            .DefaultIfEmpty(Side)
            .Max();

    /// <summary>Draws the steps down from the top, centred on x, and gives where they end.</summary>
    private double Place(IReadOnlyList<FlowStep> steps, double x, double y)
    {
        foreach (var step in steps)
        {
            Lines.Add(Invariant($"M{x} {y}v{Gap}"));
            y += Gap;
            if (step is OperationStep { OperationId: var id })
            {
                Boxes.Add((x, y, names[id] == id || id.Length > 3 ? names[id] : $"{id} · {names[id]}"));
            }

            y = step switch
            {
                OperationStep => y + BoxHeight,
                ChoiceStep choice => PlaceChoice(choice, x, y),
                _ => PlaceLoop(step, x, y),
            };
        }

        Lines.Add(Invariant($"M{x} {y}v{Gap}"));
        return y + Gap;
    }

    private double PlaceChoice(ChoiceStep choice, double x, double top)
    {
        var left = x - (WidthOf([choice]) / 2);
        var ends = choice
            .Branches.Select(branch =>
            {
                var centre = left + (WidthOf(branch.Steps) / 2);
                left += WidthOf(branch.Steps) + Gap;
                Lines.Add(Invariant($"M{x} {top}H{centre}v{Fork - Gap}"));
                Labels.Add((centre + 4, top + 13, Invariant($"{branch.P:0.###}")));
                return (X: centre, Y: Place(branch.Steps, centre, top + Fork - Gap));
            })
            .ToList();
        var bottom = ends.Max(end => end.Y);
        Lines.AddRange(ends.Select(end => Invariant($"M{end.X} {end.Y}V{bottom}H{x}")));
        return bottom;
    }

    /// <summary>An optional part has a way past it on the right. A repeated one has a way back on the left.</summary>
    private double PlaceLoop(FlowStep step, double x, double top)
    {
        var (branch, back) = (ModelInsight.Branches(step).First(), step is RepeatStep);
        var bottom = Place(branch.Steps, x, top);
        var (side, middle, tip) = (
            x + (((WidthOf(branch.Steps) / 2) + Gap) * (back ? -1 : 1)),
            (top + bottom) / 2,
            back ? -5 : 5
        );
        Lines.Add(Invariant($"M{x} {top}H{side}V{bottom}H{x}M{side - 3} {middle}l3 {tip}l3 {-tip}"));
        Labels.Add(
            (
                back ? side - Side + Gap + 2 : side + 6,
                middle + 4,
                Invariant($"{(back ? branch.P : 1 - branch.P):0.###}")
            )
        );
        return bottom;
    }
}
