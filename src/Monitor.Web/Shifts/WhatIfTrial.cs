using OperatorMonitor.Core.Features.Review;

namespace OperatorMonitor.Web.Shifts;

/// <summary>A what-if run that has finished, with what was asked.</summary>
internal sealed record WhatIfTrial(WhatIfRequest Request, WhatIfResult Result);
