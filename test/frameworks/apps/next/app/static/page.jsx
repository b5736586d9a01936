export default function Static() {
  return <h1>The same for everyone</h1>;
}
