// Decrypts pushes as a browser would, with another library than the one that encrypted them.
// The arguments are in base64url: the device's private key, its secret, and then the bodies. Prints a line for each.
import { createECDH } from "node:crypto";
import ece from "http_ece";

const [privateKey, authSecret, ...bodies] = process.argv.slice(2);
const device = createECDH("prime256v1");
device.setPrivateKey(Buffer.from(privateKey, "base64url"));
for (const body of bodies) {
  const plain = ece.decrypt(Buffer.from(body, "base64url"), { version: "aes128gcm", privateKey: device, authSecret });
  console.log(plain.toString());
}
