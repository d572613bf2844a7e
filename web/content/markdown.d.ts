/** A page of docs/, as scripts/site/markdown.js makes it. The first section has no title. */
declare module "*.md" {
  const sections: {
    title: string;
    html: string;
    /** Only lessons have the rest. */
    program?: string;
    inputs?: Record<string, number>;
    view?: Record<string, string>;
  }[];
  export default sections;
}
