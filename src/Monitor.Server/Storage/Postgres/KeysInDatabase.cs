using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection.Repositories;

namespace OperatorMonitor.Server.Storage.Postgres;

internal sealed class KeysInDatabase(PostgresDatabase database) : IXmlRepository
{
    public IReadOnlyCollection<XElement> GetAllElements()
    {
        using var db = database.Connect();
        var documents = db.Keys.Select(key => key.Xml).ToList();
        return documents.ConvertAll(XElement.Parse);
    }

    public void StoreElement(XElement element, string friendlyName)
    {
        using var db = database.Connect();
        db.Insert(new KeyRow(friendlyName, element.ToString()));
    }
}
