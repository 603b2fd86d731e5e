using OperatorMonitor.Core.Views;

namespace OperatorMonitor.Web.Parts;

/// <summary>
/// For a list of people that keeps still while it is open. It must still grow, since the board that it began with may
/// be a second old, and lack someone who has just been added.
/// </summary>
internal sealed class Newcomers
{
    private readonly HashSet<string> takenIds = [];

    /// <summary>Those of these people whom it has not given before. At first that is all of them.</summary>
    public List<OperatorView> TakeFrom(IEnumerable<OperatorView> people)
    {
        var newcomers = people.Where(view => !takenIds.Contains(view.Id)).ToList();
        takenIds.UnionWith(newcomers.Select(view => view.Id));
        return newcomers;
    }
}
