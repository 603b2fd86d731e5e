using OperatorMonitor.Core.Data.People;

namespace OperatorMonitor.Core.Views;

/// <summary>Why a camera gives no reading, in the same words for the operator and the supervisor.</summary>
internal static class CameraWords
{
    public static string Of(CameraSight sight) =>
        sight switch
        {
            CameraSight.Seeing => "The camera can see",
            CameraSight.Learning => "The camera is finding the open eyes",
            CameraSight.Stopped => "The camera was stopped",
            _ => $"The camera cannot see: {ReasonOf(sight)}",
        };

    private static string ReasonOf(CameraSight sight) =>
        sight switch
        {
            CameraSight.NoFace => "no face is in view",
            CameraSight.TooDark => "it is too dark",
            CameraSight.TooFewFrames => "it gets too few pictures a second",
            CameraSight.CameraLost => "it has been unplugged or switched off",
            CameraSight.Asleep => "the computer was asleep",
            CameraSight.CannotTell => "open and closed eyes look too much alike",
            _ => "its page is closed, offline or asleep",
        };
}
