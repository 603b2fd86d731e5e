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

    /// <summary>The new password, provided that it was typed the same way twice.</summary>
    internal static string Confirmed(string? password, string? again)
    {
        if (password != again)
        {
            throw new InvalidInputException("", "The two passwords differ. Type them again.");
        }

        return password ?? "";
    }

    /// <summary>Goes on to <paramref name="next"/> if that is a page of ours, or stays and shows the refusal.</summary>
    internal async Task SubmitAsync(Func<Task> action, string? next = null)
    {
        Fault = await ConsoleComponent.RunAndExplainAsync(action);
        if (Fault is not null)
        {
            return;
        }

        Navigation.NavigateTo(OwnPageOrHome(next));
    }

    private string OwnPageOrHome(string? url)
    {
        var home = new Uri(Navigation.BaseUri);
        if (!Uri.TryCreate(home, url, out var target))
        {
            return home.AbsoluteUri;
        }

        var isOurs = target.AbsoluteUri.StartsWith(home.AbsoluteUri, StringComparison.Ordinal);
        return isOurs ? target.AbsoluteUri : home.AbsoluteUri;
    }
}
