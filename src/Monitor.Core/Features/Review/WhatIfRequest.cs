using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Review;

/// <param name="Policy">The policy to try. Null keeps what each operator had.</param>
/// <param name="Model">The id of the model to try. Null keeps what each operator had.</param>
/// <param name="OperatorsWithPolicy">Only those who now have the policy with this id.</param>
/// <param name="WithCameraTrial">Whether the readings of cameras on trial count, as if they could alarm.</param>
internal sealed record WhatIfRequest(
    DateTime From,
    DateTime To,
    Policy? Policy = null,
    string? Model = null,
    string? OperatorsWithPolicy = null,
    bool WithCameraTrial = true
);
