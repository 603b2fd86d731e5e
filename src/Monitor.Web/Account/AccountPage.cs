using Microsoft.AspNetCore.Components;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Web.Parts;

namespace OperatorMonitor.Web.Account;

/// <summary>A page that is rendered once, as a plain form, because it sets or clears the sign-in cookie.</summary>
[ExcludeFromInteractiveRouting]
[Layout(typeof(AccountLayout))]
public abstract class AccountPage : ComponentBase
{
    [Inject]
    internal AccountService Accounts { get; set; } = null!;

    [Inject]
    internal NavigationManager Navigation { get; set; } = null!;

    internal string? Fault { get; set; }

    internal static string Confirmed(string? password, string? again) =>
        password == again
            ? password ?? ""
            : throw new InvalidInputException("", "The two passwords differ. Type them again.");

    /// <summary>Goes on to <paramref name="next"/> if that is a page of ours, or stays and shows the refusal.</summary>
    internal async Task SubmitAsync(Func<Task> action, string? next = null)
    {
        Fault = await ConsoleComponent.FaultOfAsync(action);
        if (Fault is not null)
        {
            return;
        }

        var home = new Uri(Navigation.BaseUri);
        Navigation.NavigateTo(
            Uri.TryCreate(home, next, out var target)
            && target.AbsoluteUri.StartsWith(home.AbsoluteUri, StringComparison.Ordinal)
                ? target.AbsoluteUri
                : home.AbsoluteUri
        );
    }
}
