using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Engine.Tests.Readings;

public class OperatorIdTests
{
    [Theory]
    [InlineData("Åsa", " a\u030ASA ")]
    [InlineData("ΟΔΥΣΣΕΥΣ", "οδυσσευς")]
    [InlineData("Олена 2", "олена 2")]
    [InlineData("田中", "田中\u3000")]
    [InlineData("علی\u200Cرضا", "علی\u200Cرضا")]
    public void Ids_compare_trimmed_normalised_and_without_case(string first, string second) =>
        Assert.Equal(OperatorId.Parse(first), OperatorId.Parse(second));

    [Fact]
    public void An_accent_makes_another_person() => Assert.NotEqual(OperatorId.Parse("Asa"), OperatorId.Parse("Åsa"));

    [Fact]
    public void Length_counts_characters_and_not_code_units()
    {
        Assert.True(OperatorId.TryParse(string.Concat(Enumerable.Repeat("𠮷", 64)), out _, out _));
        Assert.False(OperatorId.TryParse(new string('a', 65), out _, out _));
    }

    [Fact]
    public void Unprintable_and_reserved_characters_are_refused() =>
        Assert.All(
            ["", "  ", "a/b", "a+", "#", "a\nb", "a\0", "a\u202Eb", "a\u200Bb", "a\uFFFD", "a\uFFFE", "a\uD800"],
            text => Assert.False(OperatorId.TryParse(text, out _, out _))
        );
}
