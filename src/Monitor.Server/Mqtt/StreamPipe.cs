using System.IO.Pipelines;

namespace OperatorMonitor.Server.Mqtt;

internal sealed class StreamPipe(Stream stream) : IDuplexPipe
{
    public PipeReader Input { get; } = PipeReader.Create(stream, new(bufferSize: 32 * 1024));

    public PipeWriter Output { get; } = PipeWriter.Create(stream);
}
