using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace OperatorMonitor.Server.Tests.Browser;

/// <summary>The file that Chromium plays in place of a camera: JPEG pictures, one after another.</summary>
internal sealed class FakeCamera
{
    public const int FramesPerSecond = 30;

    /// <summary>Lids are painted over the eyes of the picture, which are at these places.</summary>
    private const string DrawFace = """
        async ({ face, isClosed, isDark }) => {
          const canvas = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
          const pen = canvas.getContext("2d");
          const image = Object.assign(new Image(), { src: `data:image/jpeg;base64,${face}` });
          await image.decode();
          pen.fillStyle = "#bcd";
          pen.fillRect(0, 0, 640, 480);
          pen.drawImage(image, 192, 112);
          for (const [x, y] of isClosed ? [[274, 208], [356, 205]] : []) {
            Object.assign(pen, { filter: "blur(2px)", fillStyle: "#b08f94" });
            pen.beginPath();
            pen.ellipse(x, y, 23, 13, 0, 0, 2 * Math.PI);
            pen.fill();
            Object.assign(pen, { filter: "blur(0.6px)", strokeStyle: "#2a2028", lineWidth: 3 });
            pen.beginPath();
            pen.moveTo(x - 18, y + 1);
            pen.quadraticCurveTo(x, y + 11, x + 18, y + 1);
            pen.stroke();
          }
          Object.assign(pen, { filter: "none", fillStyle: isDark ? "#000e" : "#0000" });
          pen.fillRect(0, 0, 640, 480);
          return canvas.toDataURL("image/jpeg", 0.9).split(",")[1];
        }
        """;

    private readonly string file = Path.Combine(Path.GetTempPath(), $"opmon-camera-{Guid.NewGuid():N}.mjpeg");

    public string[] Flags =>
        [
            "--use-fake-ui-for-media-stream",
            "--use-fake-device-for-media-stream",
            $"--use-file-for-fake-video-capture={file}",
        ];

    /// <summary>The sample face that comes with the library which finds faces.</summary>
    public static async Task<byte[]> FaceAsync(IPage page, bool isClosed = false, bool isDark = false)
    {
        var source = await File.ReadAllTextAsync(
            Project.File("src", "Monitor.Web", "node_modules", "@vladmandic", "human", "src", "sample.ts")
        );
        var face = Regex.Replace(Regex.Match(source, "face: string = `([^`]*)`").Groups[1].Value, @"\s", "");
        return Convert.FromBase64String(
            await page.EvaluateAsync<string>(
                DrawFace,
                new
                {
                    face,
                    isClosed,
                    isDark,
                }
            )
        );
    }

    public static IEnumerable<byte[]> Hold(byte[] picture, double seconds) =>
        Enumerable.Repeat(picture, (int)Math.Round(seconds * FramesPerSecond));

    public async Task ShowAsync(IEnumerable<byte[]> frames)
    {
        // A camera that is still running has the old file open, so that is not written over.
        Delete();
        await using var clip = File.Create(file);
        foreach (var frame in frames)
        {
            await clip.WriteAsync(frame);
        }
    }

    public void Delete() => File.Delete(file);
}
