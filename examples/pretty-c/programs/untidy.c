#include <stdio.h>
   #define  TWICE(x)  ((x)+(x))
/* Counts the words of its input. */
struct tally{
unsigned long words,lines;
    const char*name;/* for messages */
};

static int is_space(int c){return c==' '||c=='\n';}

int main(void)
{
struct tally all={0,0,"input"},*t=&all;
int c,inside=0;
      while((c=getchar())!=EOF){
  /* A word ends at a space. */
if(is_space(c))
inside=0;
else if(!inside++)
t->words++;
t->lines+=c=='\n'?1:0;// and a line at its end
}
printf("%s: %lu %lu\n",
t->name,t->words,t->lines);
return-(int)sizeof*t*0;
}
