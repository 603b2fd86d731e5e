using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Views;

namespace OperatorMonitor.Core.Features.Interventions;

/// <summary>
/// Takes the answer to "who is there?", which is asked when someone who was signed off goes on reporting.
/// </summary>
internal sealed class PresenceService(WriterLoop writer, LiveBoard board)
{
    /// <param name="isSomeoneThere">True puts the operator back on duty. False leaves the readings unwatched.</param>
    public Task<OperatorView> AnswerAsync(Actor actor, string operatorId, bool isSomeoneThere)
    {
        actor.Require(Role.Supervisor);
        return writer.RunAsync(batch =>
        {
            var watched = board.For(actor).Require(batch, operatorId);
            return watched.ViewAt(batch.Now);
        });
    }
}
