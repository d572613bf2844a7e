import { useMemo, useState } from "preact/hooks";
import { renderSVG } from "uqr";

export function QrCode({ link }: { link: string }) {
  const [large, setLarge] = useState(false);
  const svg = useMemo(() => {
    try {
      return renderSVG(link, { ecc: "L", border: 4, pixelSize: 1 });
    } catch {
      return null;
    }
  }, [link]);
  if (!svg) return <p class="detail">This link is too long for a QR code.</p>;
  return (
    <button
      type="button"
      class={large ? "qr large" : "qr"}
      aria-pressed={large}
      onClick={() => setLarge(!large)}
    >
      <img src={`data:image/svg+xml,${encodeURIComponent(svg)}`} alt="QR code of the link" />
      {large ? "Press to shrink" : "Press to fill the screen"}
    </button>
  );
}
