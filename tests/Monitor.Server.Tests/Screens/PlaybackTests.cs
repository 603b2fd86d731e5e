using Microsoft.Extensions.Time.Testing;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Web.Replay;

namespace OperatorMonitor.Server.Tests.Screens;

public class PlaybackTests
{
    private static readonly DateTime From = new(2026, 3, 17, 6, 0, 0, DateTimeKind.Utc);
    private static readonly DateTime To = From.AddHours(8);
    private static readonly DateTime LastMoment = To.AddMilliseconds(-1);

    private readonly FakeTimeProvider clock = new();
    private readonly ReplayUrlTracker url = new();
    private readonly Playback playback;

    public PlaybackTests()
    {
        playback = new Playback(clock) { LiveAt = To.AddDays(1) };
        playback.Open(From, To, at: From);
    }

    [Fact]
    public void It_moves_at_its_speed_and_only_while_it_plays()
    {
        Pass(seconds: 5);
        Assert.Equal(From, playback.At);

        playback.Play();
        Pass(seconds: 0.5);
        Pass(seconds: 1.5);
        Assert.Equal(From.AddMinutes(2), playback.At);

        playback.Pause();
        Pass(seconds: 5);
        Assert.Equal(From.AddMinutes(2), playback.At);

        playback.Play();
        Pass(seconds: 1);
        Assert.Equal(From.AddMinutes(3), playback.At);
    }

    [Fact]
    public void A_new_speed_does_not_apply_to_what_has_been_played()
    {
        playback.Play();
        playback.Speed = 600;
        Pass(seconds: 1);
        Assert.Equal(From.AddMinutes(1), playback.At);

        Pass(seconds: 1);
        Assert.Equal(From.AddMinutes(11), playback.At);
    }

    [Fact]
    public void It_pauses_at_the_end_and_then_plays_from_the_start()
    {
        playback.Seek(To.AddSeconds(-30));
        playback.Play();
        Pass(seconds: 1);
        Assert.Equal(LastMoment, playback.At);
        Assert.False(playback.IsPlaying);

        playback.Play();
        Assert.Equal(From, playback.At);
        Assert.True(playback.IsPlaying);
    }

    [Fact]
    public void A_range_that_is_still_running_plays_up_to_the_live_board_and_later_on_from_there()
    {
        playback.LiveAt = From.AddMinutes(1);
        playback.Play();
        Pass(seconds: 2);
        Assert.Equal(From.AddMinutes(1), playback.At);
        Assert.False(playback.IsPlaying);

        playback.LiveAt = From.AddHours(1);
        playback.Play();
        Pass(seconds: 1);
        Assert.Equal(From.AddMinutes(2), playback.At);
    }

    [Fact]
    public void A_range_that_has_not_begun_stays_at_its_start()
    {
        playback.LiveAt = From.AddHours(-1);
        playback.Seek(From.AddHours(1));
        Assert.Equal(From, playback.At);
    }

    [Fact]
    public void Seeking_pauses_within_the_range_on_a_whole_millisecond()
    {
        playback.Play();
        playback.Seek(From.AddMilliseconds(2).AddTicks(-1));
        Assert.Equal(From.AddMilliseconds(1), playback.At);
        Assert.False(playback.IsPlaying);

        playback.Seek(From.AddDays(-1));
        Assert.Equal(From, playback.At);

        playback.Seek(To);
        Assert.Equal(LastMoment, playback.At);
    }

    [Fact]
    public void Opening_another_range_pauses_in_it()
    {
        playback.Play();
        playback.Open(To, To.AddHours(8), at: From);
        Assert.Equal(To, playback.At);
        Assert.False(playback.IsPlaying);
    }

    [Theory]
    [InlineData("1", 1)]
    [InlineData("600", 600)]
    [InlineData("7", 60)]
    [InlineData("fast", 60)]
    [InlineData(null, 60)]
    public void Only_a_speed_that_is_offered_is_taken_from_the_url(string? text, int expected)
    {
        Assert.Equal(expected, Playback.ParseSpeed(text));
    }

    [Fact]
    public void A_link_is_followed_once_even_if_it_names_no_position()
    {
        Assert.True(url.Observe(from: null, to: null, at: null));
        Assert.False(url.Observe(from: null, to: null, at: null));
        Assert.True(Observe(minute: 5));
        Assert.False(Observe(minute: 5));
    }

    [Fact]
    public void Echoes_are_not_followed_even_if_the_browser_skips_one()
    {
        SeekAndWrite(minute: 1);
        SeekAndWrite(minute: 2);
        SeekAndWrite(minute: 3);

        Assert.False(Observe(minute: 2));
        Assert.False(url.Shows(playback));
        Assert.False(Observe(minute: 3));
        Assert.True(url.Shows(playback));

        // The skipped echo is no longer awaited, so this is a link.
        Assert.True(Observe(minute: 1));
    }

    [Fact]
    public void A_link_ends_the_wait_for_echoes()
    {
        SeekAndWrite(minute: 1);

        Assert.True(Observe(minute: 30));
        Assert.True(Observe(minute: 1));
    }

    [Fact]
    public void Playing_writes_the_url_once_a_second_and_waits_for_each_echo()
    {
        Observe(minute: 0);
        playback.Play();
        Pass(seconds: 0.5);
        Assert.True(url.IsTooSoonToWrite(playback));
        Pass(seconds: 0.5);
        Assert.False(url.IsTooSoonToWrite(playback));

        url.ExpectEcho(playback);
        Pass(seconds: 5);
        Assert.True(url.IsTooSoonToWrite(playback));
        Observe(minute: 1);
        Assert.False(url.IsTooSoonToWrite(playback));
    }

    [Fact]
    public void A_url_without_a_moment_can_be_written_at_once()
    {
        url.Observe(UrlTime.Of(From), UrlTime.Of(To), at: null);

        Assert.False(url.IsTooSoonToWrite(playback));
    }

    private void Pass(double seconds)
    {
        clock.Advance(TimeSpan.FromSeconds(seconds));
        playback.Advance();
    }

    private void SeekAndWrite(int minute)
    {
        playback.Seek(From.AddMinutes(minute));
        url.ExpectEcho(playback);
    }

    private bool Observe(int minute) =>
        url.Observe(UrlTime.Of(From), UrlTime.Of(To), UrlTime.Of(From.AddMinutes(minute)));
}
