// Each page is made for its first visitor, and then stored for all the others.
export const generateStaticParams = () => [];

export default function Generated() {
  return <h1>The same for everyone</h1>;
}
